libpcmsim_a_SOURCES += \
	src/feed/address_space.c src/feed/address_space.h \
	src/feed/feed.c src/feed/feed.h \
	src/feed/future.c src/feed/future.h \
	src/feed/mappings.c src/feed/mappings.h \
	src/feed/pager.c src/feed/pager.h \
	src/feed/positions.c src/feed/positions.h \
	src/feed/shortcuts.c src/feed/shortcuts.h \
	src/feed/whole_trace.c src/feed/whole_trace.h
