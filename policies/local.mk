pkginclude_HEADERS += include/pcmsim/policy.h

libpcmsim_a_SOURCES += \
	policies/clock.c \
	policies/ldf_clock.c \
	policies/min_dirty.c
