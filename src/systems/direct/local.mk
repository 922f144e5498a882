libpcmsim_a_SOURCES += \
	src/systems/direct/direct.c src/systems/direct/direct.h \
	src/systems/direct/epochs.c src/systems/direct/epochs.h \
	src/systems/direct/lines.c src/systems/direct/lines.h \
	src/systems/direct/misses.c src/systems/direct/misses.h \
	src/systems/direct/options.c src/systems/direct/options.h \
	src/systems/direct/stalls.c src/systems/direct/stalls.h \
	src/systems/direct/streams.h
