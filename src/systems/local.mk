libpcmsim_a_SOURCES += \
	src/systems/assumed.c src/systems/assumed.h \
	src/systems/census.c src/systems/census.h \
	src/systems/feed.c src/systems/feed.h \
	src/systems/future.c src/systems/future.h \
	src/systems/grid.c src/systems/grid.h \
	src/systems/job.c src/systems/job.h \
	src/systems/pager.c src/systems/pager.h \
	src/systems/pipeline.c src/systems/pipeline.h \
	src/systems/replay.c src/systems/replay.h \
	src/systems/system.c src/systems/system.h \
	src/systems/swap/builtins.c \
	src/systems/swap/memory.c src/systems/swap/memory.h \
	src/systems/swap/plugin.c src/systems/swap/plugin.h \
	src/systems/swap/policy.c src/systems/swap/policy.h \
	src/systems/swap/settings.c src/systems/swap/settings.h \
	src/systems/swap/swap.c src/systems/swap/swap.h \
	src/systems/swap/touch.c \
	src/systems/swap/writes.c src/systems/swap/writes.h
