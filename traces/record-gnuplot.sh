#!/bin/bash
# Records gnuplot drawing several kinds of plot. See common.sh for usage.
# Debian packages: gnuplot-nox

# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"

need gnuplot:gnuplot-nox
use_inputs plots.gp
start_recording gnuplot plots.gp
finish_recording
