libpcmsim_a_SOURCES += \
	src/trace/decode/bzip2.c \
	src/trace/decode/tar.c \
	src/trace/decode/xz.c \
	src/trace/decode/zstd.c
