# What the tests of `pcmsim emulate` share.

DEVICE=pcm:block=64:dram_latency=100ns:read_latency=1us:write_latency=3us
export CREDIT=2000000 # ns that may have been paid before a phase began
export LIVE=$BATS_FILE_TMPDIR/live

build_live() {
    pkg-config --exists valgrind || return 0
    build_marked_program live "$LIVE"
}

record_live() {
    "$PCMSIM" record -q -o t.bin -- "$LIVE" "$@" >/dev/null 2>&1
}

# emulate [FLAG...] -- COMMAND...: by t.bin, with a report in report.json.
emulate() {
    run_pcmsim emulate --device "$DEVICE" --profile t.bin --report report.json "$@"
}
