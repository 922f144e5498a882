pcmsim_SOURCES += \
	src/cli/command.h \
	src/cli/convert.c \
	src/cli/flags.c \
	src/cli/generate.c \
	src/cli/help.c src/cli/help.h \
	src/cli/info.c \
	src/cli/main.c \
	src/cli/messages.c \
	src/cli/record.c \
	src/cli/run.c \
	src/cli/style.c src/cli/style.h
