libpcmsim_a_SOURCES += \
	src/live/streak/host.c src/live/streak/host.h \
	src/live/streak/kernel.c src/live/streak/kernel.h \
	src/live/streak/measure.c src/live/streak/measure.h \
	src/live/streak/model.c src/live/streak/model.h src/live/streak/model_file.c \
	src/live/streak/run.c src/live/streak/run.h \
	src/live/streak/rig.c src/live/streak/rig.h \
	src/live/streak/train.c src/live/streak/train.h

unit_tests += tests/unit/test_streak tests/unit/test_streak_host
