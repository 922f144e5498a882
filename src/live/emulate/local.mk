libpcmsim_a_SOURCES += \
	src/live/emulate/counters.h \
	src/live/emulate/meter.c src/live/emulate/meter.h \
	src/live/emulate/source.h
