libpcmsim_a_SOURCES += \
	src/report/assumptions.c \
	src/report/axis.c src/report/axis.h \
	src/report/census.c \
	src/report/chart.c src/report/chart.h \
	src/report/comparison.c src/report/comparison.h \
	src/report/csv.c src/report/csv.h \
	src/report/epochs.c src/report/epochs.h \
	src/report/extremes.c \
	src/report/figure.c src/report/figure.h \
	src/report/findings.c \
	src/report/gallery.c src/report/gallery.h \
	src/report/gnuplot.c src/report/gnuplot.h \
	src/report/grouping.c src/report/grouping.h \
	src/report/html.c src/report/html.h \
	src/report/json.c src/report/json.h \
	src/report/layout.c src/report/layout.h \
	src/report/listing.c \
	src/report/measure.c src/report/measure.h \
	src/report/page.c src/report/page.h \
	src/report/rows.c src/report/rows.h \
	src/report/scale.c src/report/scale.h \
	src/report/script.c src/report/script.h \
	src/report/series.c src/report/series.h \
	src/report/subjects.c src/report/subjects.h \
	src/report/table.c src/report/table.h
