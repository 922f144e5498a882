#!/usr/bin/env bats
# `pcmsim check-policy`, on the built-in policies and on tests/plugins/broken.c.

load common

build_plugin() {
    cc -O1 -shared -fPIC -I"$SRCDIR/include" "$SRCDIR/tests/plugins/broken.c" "$@"
}

setup_file() {
    export BROKEN=$BATS_FILE_TMPDIR/broken.so
    build_plugin -o "$BROKEN"
}

# finds CHECK FAULT PART...: that check fails, names the plugin, and prints each PART.
finds() {
    run_pcmsim check-policy --only "$1" "$BROKEN:fault=$2"
    assert_status 1
    assert_contains "$output" "$(printf '%-13sFAILED' "$1")" "repeat:" "${@:3}"
    assert_contains "$stderr" "$BROKEN:fault=$2 failed"
}

# passes CHECK FAULT
passes() {
    run_pcmsim check-policy --only "$1" "$BROKEN:fault=$2"
    assert_status 0
    assert_contains "$output" "$(printf '%-13sok' "$1")"
}

@test "every built-in policy passes every check" {
    local file name checks=4 only=()
    # The other checks run the same hooks again in 140 more processes, each slow to start under ASan.
    ! is_sanitized || checks=1 only=(--only replays)
    for file in "$SRCDIR"/policies/*.c; do
        name=$(basename "$file" .c)
        run_pcmsim check-policy "${only[@]}" "${name//_/-}"
        assert_status 0
        assert_equal "$(grep -c ' ok: ' <<<"$output")" "$checks"
    done
}

@test "a plugin built for version 1 of the header passes" {
    cc -O1 -shared -fPIC -o old.so "$SRCDIR/tests/data/plugin-version-1.c"
    run_pcmsim check-policy ./old.so
    assert_status 0
}

@test "a sound plugin that needs everything passes, and its printing stays out of the report" {
    run_pcmsim check-policy "$BROKEN:fault=chatters"
    assert_status 0
    assert_equal "${#lines[@]}" 5
    refute_contains "$output" skipped
}

@test "invalid victims are found, in rare states too" {
    finds replays past_end "invalid victim: it chose frame 1, outside 0 to 0" "1 frame of"
    finds replays none_if_all_dirty "invalid victim: it chose frame 4294967295" "64 sub-pages"
}

@test "the commands that it prints repeat the problem" {
    cp "$BROKEN" "my plugin.so"
    local fault
    for fault in none_if_all_dirty lost_by_free; do
        run_pcmsim check-policy "./my plugin.so:fault=$fault"
        grep -o 'pcmsim .*' <<<"$output" >repeat.sh
        PATH=$(dirname "$PCMSIM"):$PATH run sh -e repeat.sh
        assert_status 1
        assert_contains "$output" "invalid victim: it chose frame 4294967295"
    done
}

@test "what goes wrong only under Linux's paging is found" {
    finds replays lost_by_free "invalid victim" "after a free at touch" "1 frame of" "--paging linux"
    local pair
    for pair in free:on_free new:on_load file:on_load code:on_load write_back:on_dirty; do
        finds replays "crash_${pair%:*}" "crash: signal 11 (Segmentation fault) in ${pair#*:}()" \
            "--paging linux"
    done
}

@test "misuses of evict() are found, and a sound batch passes" {
    finds replays evicts_past_end "invalid victim: it evicted frame 1, outside 0 to 0"
    finds replays evicts_twice "it evicted frame 1, which evict() had already emptied" "2 frames of"
    finds replays evicts_victim "it chose frame 0, which evict() had already emptied"
    finds replays evicts_in_start "misplaced eviction: it called evict() in start()"
    finds replays evicts_in_load "it called evict() in on_load(), at touch 1"
    finds replays evicts_in_free "it called evict() in on_free()"
    passes determinism batches
}

@test "a batch that cannot be repeated is found" {
    finds determinism random_batch "non-determinism: it evicted frame"
    finds determinism random_batch_size "non-determinism: it evicted a" "batch than before"
}

@test "a crash is reported with its signal and hook" {
    local pair
    for pair in start:start victim:victim load:on_load hit:on_hit dirty:on_dirty stop:stop; do
        finds replays "crash_${pair%:*}" "crash: signal 11 (Segmentation fault) in ${pair#*:}()"
    done
    finds replays crash_64 "64 sub-pages"
}

@test "a crash in a constructor is reported" {
    build_plugin -DCRASH_ON_LOADING -o early.so
    run_pcmsim check-policy ./early.so
    assert_status 1
    assert_contains "$output" "crash: signal 6 (Aborted) while loading"
    assert_contains "$stderr" ./early.so
}

@test "exit(0) is no success" {
    finds replays exits "exit: it ended the process with status 0 in victim()"
}

@test "a hang is found, spinning or asleep" {
    finds replays spins "hang: it used 2 s" "in victim()"
    finds replays sleeps "hang: it slept" "in victim()"
}

@test "writes to the simulator's arrays are found" {
    local array
    for array in dirty page next_use origin; do
        finds replays "writes_$array" "forbidden write: it changed memory->$array in victim()"
    done
}

@test "a policy may refuse some sizes, but not all" {
    passes replays refuses_small
    assert_contains "$output" "refused: too few frames"
    finds replays refuses_all "refused: too few frames"
}

@test "non-determinism is found" {
    local fault
    for fault in uses_rand uses_time uses_pid heap_address stack_address code_address; do
        finds determinism "$fault" "non-determinism: it chose frame"
    done
}

@test "a dependence on uninitialised memory is found" {
    skip_if_sanitized
    finds determinism uninitialised "non-determinism: it chose frame"
}

@test "state shared between instances is found" {
    finds isolation static_hand "shared state:" "beside a second instance"
    finds isolation static_hand_reset "shared state:" "beside a second instance"
    finds isolation static_count "shared state:" "after another instance"
}

@test "scans of memory are found, wherever they are" {
    local fault
    for fault in scans scans_if_dirty scans_on_hit scans_on_free scans_seldom; do
        finds cost "$fault" "cost grows with memory"
    done
}

@test "the time that is given for a reference is that of the references made" {
    cc -shared -fPIC -I"$SRCDIR/include" -o slow.so "$SRCDIR/tests/plugins/slow.c"
    run_pcmsim check-policy --only cost ./slow.so
    [[ $output =~ and\ ([0-9]+)\ ns\ with\ 512 ]] || fail "no time for 512 frames"
    # The plugin spends 40 ms / 1024 = 39 us by the processor's clock, however busy the machine is.
    ((BASH_REMATCH[1] > 38000 && BASH_REMATCH[1] < 390000))
}

@test "a logarithm and an amortised sweep pass" {
    passes cost logarithmic
    passes cost sweeps
}

@test "what cannot be checked is a one-line error" {
    run_pcmsim check-policy ./absent.so
    assert_error 1 ./absent.so
    run_pcmsim check-policy clok
    assert_error 2 clock
    run_pcmsim check-policy "$BROKEN:colour=red"
    assert_error 2 "$BROKEN" colour
    run_pcmsim check-policy
    assert_error 2 "takes one policy"
}
