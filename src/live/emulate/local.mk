libpcmsim_a_SOURCES += \
	src/live/emulate/counters.c src/live/emulate/counters.h \
	src/live/emulate/equations.c src/live/emulate/equations.h \
	src/live/emulate/machine_meter.c src/live/emulate/machine_meter.h \
	src/live/emulate/meter.c src/live/emulate/meter.h \
	src/live/emulate/processors.c src/live/emulate/processors.h \
	src/live/emulate/roles.c src/live/emulate/roles.h \
	src/live/emulate/source.h

unit_tests += tests/unit/test_counters
# The test scripts what perf_event_open() gives.
tests_unit_test_counters_LDFLAGS = -Wl,--wrap=syscall
