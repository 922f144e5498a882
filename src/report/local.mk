libpcmsim_a_SOURCES += \
	src/report/census.c \
	src/report/csv.c src/report/csv.h \
	src/report/json.c src/report/json.h \
	src/report/page.c src/report/page.h \
	src/report/table.c src/report/table.h
