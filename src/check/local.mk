libpcmsim_a_SOURCES += \
	src/check/cases.c src/check/cases.h \
	src/check/check.c src/check/check.h \
	src/check/child.c src/check/child.h \
	src/check/growth.c src/check/growth.h \
	src/check/instance.c src/check/instance.h \
	src/check/perturb.c src/check/perturb.h \
	src/check/trial.c src/check/trial.h

