#!/bin/bash
# Records gnuplot drawing six kinds of plot, twice over. See common.sh for usage.
# Debian packages: gnuplot-nox

# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"

need gnuplot:gnuplot-nox
use_inputs plots.gp
start_recording gnuplot -e 'do for [run = 1:2] { load "plots.gp" }'
finish_recording
