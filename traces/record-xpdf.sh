#!/bin/bash
# Records Xpdf paging through a document and back. See common.sh for usage.
# Debian packages: xpdf ghostscript xvfb xdotool procps

# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"

# Debian's xpdf is a shell script around xpdf.real.
need xpdf.real:xpdf ps2pdf:ghostscript
use_inputs report.ps
(isolated ps2pdf report.ps report.pdf)

start_display
start_recording xpdf.real -geometry 560x600+0+0 -z page report.pdf
await_window report.pdf
act mousemove 280 300
screenshot first
press n 3
screenshot last
press p 3
screenshot back
press n 3
screenshot again

press q
finish_recording
