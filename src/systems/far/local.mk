libpcmsim_a_SOURCES += \
	src/systems/far/core.c src/systems/far/core.h \
	src/systems/far/events.c src/systems/far/events.h \
	src/systems/far/far.c src/systems/far/far.h \
	src/systems/far/machine.c src/systems/far/machine.h \
	src/systems/far/options.c src/systems/far/options.h \
	src/systems/far/path.c src/systems/far/path.h \
	src/systems/far/turns.c src/systems/far/turns.h
