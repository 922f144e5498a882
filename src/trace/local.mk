libpcmsim_a_SOURCES += \
	src/trace/decode/decoder.h \
	src/trace/decode/gzip.c \
	src/trace/decode/utf16.c \
	src/trace/facts.h \
	src/trace/format.c src/trace/format.h \
	src/trace/input.c src/trace/input.h \
	src/trace/reader.c src/trace/reader.h \
	src/trace/record.h \
	src/trace/source.c src/trace/source.h

unit_tests += tests/unit/test_input
