#!/usr/bin/env bats
# ChampSim's and libCacheSim's traces. tests/unit/test_binary.c checks their records.

load common

# u64 NUMBER...: little-endian.
u64() {
    local number shift byte
    for number in "$@"; do
        for shift in 0 8 16 24 32 40 48 56; do
            printf -v byte '\\x%x' $((number >> shift & 255))
            printf '%b' "$byte"
        done
    done
}

setup() {
    u64 0x401000 0 0x9000 0 0x7000 0 0 0x8000 0x401004 0x0101 0 0 0 0 0 0 >champsim
    for id in 1 2 1 -1; do
        printf '\0\0\0\0' && u64 "$id" && printf '\1\0\0\0' && u64 -1
    done >oracle-general
}

@test "each is read when named, plain or compressed" {
    run_pcmsim info --json --format champsim - < <(xz <champsim)
    assert_equal "$(field format) $(field references) $(field footprint_pages)" "champsim 5 4"
    run_pcmsim info --json --format oracle-general oracle-general
    assert_equal "$(field format) $(field references) $(field footprint_pages)" "oracle-general 4 3"
}

@test "part of an entry is a cut, and --partial reads up to it" {
    head -c 100 champsim >short
    run_pcmsim info --format champsim short
    assert_error 1 "short: byte 64: cut short" "36 of its 64 bytes" "--partial reads the 4 records"
    head -c 95 oracle-general >short
    run_pcmsim info --format oracle-general short
    assert_error 1 "short: byte 72: cut short" "23 of its 24 bytes"
    run_pcmsim info --json --partial --format oracle-general short
    assert_field references 3
}

@test "text and native traces are refused" {
    printf '0x%04x0 R\n' {1..192} >text # a whole number of entries of either size
    iconv -t UTF-16 text >wide
    for format in champsim oracle-general; do
        for file in text wide; do
            run_pcmsim info --format "$format" "$file"
            assert_error 1 "is text, not a binary $format trace"
        done
        run_pcmsim info --format "$format" "$SRCDIR/traces/gnuplot.bin"
        assert_error 1 "is a native trace"
    done
}

@test "ChampSim's 96-byte layout is refused" {
    u64 0x401000 0 0 0 0 0 0 0x7000 0 0 0 0 0x401004 0 0 0 0 0 0 0 0 0 0 0 >cloudsuite
    run_pcmsim info --format champsim cloudsuite
    assert_error 1 "byte 64: not a champsim trace"
}
