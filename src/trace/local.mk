libpcmsim_a_SOURCES += \
	src/trace/decode/decoder.h \
	src/trace/decode/gzip.c \
	src/trace/decode/utf16.c \
	src/trace/cache.c src/trace/cache.h \
	src/trace/cache_config.c src/trace/cache_config.h \
	src/trace/export.c src/trace/export.h \
	src/trace/facts.h \
	src/trace/filter.c src/trace/filter.h \
	src/trace/format.c src/trace/format.h \
	src/trace/input.c src/trace/input.h \
	src/trace/mapping.c src/trace/mapping.h \
	src/trace/options.c src/trace/options.h \
	src/trace/reader.c src/trace/reader.h \
	src/trace/record.h \
	src/trace/source.c src/trace/source.h \
	src/trace/wire.h \
	src/trace/generate/generator.c src/trace/generate/generator.h \
	src/trace/generate/patterns.c

unit_tests += tests/unit/test_input
unit_tests += tests/unit/test_generate
