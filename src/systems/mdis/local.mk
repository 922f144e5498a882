libpcmsim_a_SOURCES += \
	src/systems/mdis/baseline.c src/systems/mdis/baseline.h \
	src/systems/mdis/centric.c src/systems/mdis/centric.h \
	src/systems/mdis/conventional.c \
	src/systems/mdis/dual_buffer.c \
	src/systems/mdis/heat.h \
	src/systems/mdis/hierarchy.c src/systems/mdis/hierarchy.h \
	src/systems/mdis/hybrid.c \
	src/systems/mdis/line_queue.c src/systems/mdis/line_queue.h \
	src/systems/mdis/mdis.c src/systems/mdis/mdis.h \
	src/systems/mdis/optimizer.c src/systems/mdis/optimizer.h \
	src/systems/mdis/pages.c src/systems/mdis/pages.h

unit_tests += tests/unit/test_mdis
