libpcmsim_a_SOURCES += \
	src/live/program.c src/live/program.h \
	src/live/task.c src/live/task.h
