#!/usr/bin/env bats
# opt-cost: a case by hand, its tightness on a real trace, and its refusals.

load common

@test "it pays for a fault to save a write, where opt does not" {
    # In two frames, page 3 must evict page 1 or 2. Page 1 is wholly dirty, and is written again last.
    printf '%s\n' 'write 0x1000 4096' 'readd 0x2000 1' 'readd 0x3000 1' 'readd 0x2000 1' \
        'write 0x1000 4096' >trace
    # A fault is 8 x 50 ns and a page's write 8 x 500 ns. opt has four faults and two writes. Evicting
    # page 2 also makes four faults, with one write.
    run_pcmsim --json --policy opt,opt-cost --mem 8KB trace
    assert_equal "$(query 'map(.paging_ns | round)')" '[9600,5600]'
    jq -e '.[1] | .cost == 5600 and .cost_floor <= 5600 and .cost_floor > 5500' <<<"$output"
    assert_field cost null 0
}

@test "on a bundled trace it is within 3% of its floor, and below opt" {
    run_pcmsim --json --policy opt,opt-cost --mem 30% "$SRCDIR/traces/freecell.bin"
    jq -e '.[1].cost < 1.03 * .[1].cost_floor and .[1].cost < 0.9 * .[0].paging_ns' <<<"$output"
}

@test "a trace that takes no frame costs nothing" {
    echo 'readd 0x1000 1' >trace
    run_pcmsim --json --paging linux --policy opt-cost trace
    jq -e '.[0] | .cost == 0 and .cost_floor == 0' <<<"$output"
    assert_contains "$stderr" 'no page took a frame' '--paging paper'
}

@test "devices that differ in one cost do not share a plan" {
    printf '%s\n' 'write 0x1000 4096' >trace
    run_pcmsim --json --policy opt-cost --device pcm,pcm:write_latency=1us,pcm:fault_overhead=7 trace
    assert_equal "$(query 'map(.cost_floor | round)')" '[4400,8400,4407]'
}

@test "it refuses a warm-up, a trace past its limit, and check-policy" {
    printf '%s\n' 'readd 0x1000 1' 'readd 0x2000 1' >trace
    run_pcmsim --policy opt-cost --warmup 1 trace
    assert_error 2 warm-up 'the floor would not hold'
    run_pcmsim check-policy opt-cost
    assert_error 2 'in advance'

    skip_if_sanitized
    run_pcmsim --policy opt-cost - < <("$PCMSIM" generate loop:pages=2:references=1e12 -o - 2>/dev/null)
    assert_error 1 30,000,000 --limit
}
