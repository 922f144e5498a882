#!/usr/bin/env bats
# pcmsim emulate --counters, on the kernel's real counters. Page faults stand for misses, since few
# test machines have hardware counters. tests/unit/test_counters.c has the equations.
# Bats sets stderr:
# shellcheck disable=SC2154

load common

# A miss adds 200 ns, or 900 ns if it writes back.
DEVICE=pcm:block=64:dram_latency=100ns:read_latency=300ns:write_latency=1us

setup_file() {
    export FAULTS=$BATS_FILE_TMPDIR/faults
    cc -O1 -pthread -o "$FAULTS" "$SRCDIR/tests/programs/faults.c"
}

# emulate COUNTERS ARG...
emulate() {
    run_pcmsim emulate --device "$DEVICE" --report report.json --counters "$@"
    if [[ $stderr == *"--counters: "*"=page-faults: "@(counting is forbidden|this machine has no)* ]]; then
        skip "perf_event_open is forbidden or absent"
    fi
}

# assert_report JQ_CONDITION, which may use near(EXPECTED; TOLERANCE)
assert_report() {
    assert_status 0
    jq -e "def near(\$to; \$by): . >= \$to - \$by and . <= \$to + \$by; $1" report.json ||
        fail "not $1: $(cat report.json)"
}

# Starting the program takes about a hundred faults more than it is asked for.
@test "the faults of a program, its thread and its child are due at the price of a miss" {
    emulate misses=page-faults --write-back-share 0.25 -- "$FAULTS" 2000 4000 8000
    assert_report '.source == "counters" and .threads == 3 and (.stalling_misses | near(14200; 200))'
    assert_report '.due_ns / .stalling_misses | near(0.25 * 900 + 0.75 * 200; 1e-6)'
    assert_contains "$stderr" "share of 0.25 is from --write-back-share" "no stalls were counted"
}

@test "the options of direct apply to counted misses" {
    emulate misses=page-faults --write-back-share 0 --system direct:model=symmetric:mlp=4 \
        -- "$FAULTS" 8000 0 0
    assert_report '.due_ns | near(8200 / 4 * 900; 200 / 4 * 900)'
}

# With as many hits as misses, Eq. 3 gives the misses W / (1 + W) of the stalls. The clock of
# task-clock is 1 GHz, so Eq. 2 divides by 100.
@test "stalls are weighed by W and divided by the latency of DRAM" {
    local events=l2_stalls=page-faults,hits=page-faults,misses=page-faults,cycles=task-clock
    emulate $events --write-back-share 0 -- "$FAULTS" 8000 0 0
    assert_report '.stalling_misses * .clock_ghz | near(82 * 4.14 / 5.14; 2)'
    emulate $events --write-back-share 0 --miss-weight 1 -- "$FAULTS" 8000 0 0
    assert_report '.stalling_misses * .clock_ghz | near(82 / 2; 2)'
}

# A machine has far more nanoseconds than faults, so the share is at its limit of 1.
@test "the share is counted over the whole machine where that is allowed" {
    emulate misses=page-faults,write_backs=software/r0,all_misses=page-faults \
        --write-back-share 0 -- "$FAULTS" 2000 0 0
    if [[ $stderr == *"counting is forbidden"* ]]; then
        assert_report '.write_back_share_from == "--write-back-share" and .write_back_share == 0'
    else
        assert_report '.write_back_share_from == "counters" and .write_back_share == 1'
    fi
}

@test "the share can come from a recording" {
    need_recorder
    "$PCMSIM" record --D1 4096,4,64 --LL 8192,4,64 -o t.bin -- cat /dev/null
    run_pcmsim --system direct --json t.bin
    (($(field write_back_misses) > 0))
    local share
    share="$(field write_back_misses) / ($(field write_back_misses) + $(field read_only_misses))"
    emulate misses=page-faults --profile t.bin -- cat /dev/null
    assert_report ".write_back_share_from == \"--profile\" and (.write_back_share | near($share; 1e-9))"
}

@test "the program is not run without a share, or on an event that counts nothing" {
    emulate misses=page-faults -- touch ran
    assert_error 1 --write-back-share --profile
    # The software event 9 is the kernel's dummy.
    emulate misses=page-faults,write_backs=software/r9,all_misses=page-faults -- touch ran
    assert_error 1 "write_backs=software/r9 failed" --write-back-share
    [[ ! -e ran && ! -e report.json ]]
}

@test "auto without hardware counters points to a recording" {
    if compgen -G '/sys/bus/event_source/devices/cpu*' ||
        compgen -G '/sys/bus/event_source/devices/arm*'; then
        skip "this machine has hardware counters"
    fi
    emulate auto --write-back-share 0 -- touch ran
    assert_error 1 --counters --profile
    [[ ! -e ran ]]
}

@test "a bad role, event or share is a usage error" {
    emulate mises=page-faults -- true
    assert_error 2 "did you mean 'misses'"
    emulate misses=r20g1 -- true
    assert_error 2 "'r20g1' is neither"
    emulate misses=page-faults --write-back-share 1.5 -- true
    assert_error 2 --write-back-share
}
