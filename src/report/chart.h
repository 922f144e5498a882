/* One chart of a figure, in gnuplot's language. */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include <stdio.h>

#include "report/figure.h"

/* The mean width of a character, in points, which are the unit of all lengths. */
#define CHARACTER_WIDTH 4.3

/* A string in which nothing is special. Past `most` characters, its middle is left out. */
void write_string(FILE *stream, const char *text, size_t most);
size_t count_characters(const char *text);

/* Both count the blocks of the data file in `block`. */
void chart_write(FILE *stream, const struct figures *figures, const struct chart *chart,
                 double width, double height, size_t *block);
void chart_write_data(FILE *stream, const struct figures *figures, const struct chart *chart,
                      size_t *block);

#endif
