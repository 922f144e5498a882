libpcmsim_a_SOURCES += \
	src/trace/cache.c src/trace/cache.h \
	src/trace/cache_config.c src/trace/cache_config.h \
	src/trace/wire.h \
	src/record/collector.c src/record/collector.h \
	src/record/launch.c src/record/launch.h \
	src/record/quote.c src/record/quote.h \
	src/record/recorder.c src/record/recorder.h
pcmsim_SOURCES += src/cli/record.c
AM_CPPFLAGS += -DPKGLIBEXECDIR='"$(pkglibexecdir)"'

unit_tests += tests/unit/test_cache tests/unit/test_quote
check_PROGRAMS += tests/programs/dump
