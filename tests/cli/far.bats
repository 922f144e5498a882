#!/usr/bin/env bats
# --system far: traces to follow by hand, an independent model, and laws that hold of any trace.

load common

# On the link a request takes 24 / 4 = 6 ns, and a line (24 + 64) / 4 = 22 ns.
DEVICE=pcm:read_latency=1us:dram_latency=100ns:instruction_time=1ns

# reads GAP...: a trace with one read after each gap.
reads() {
    printf '%s R 0x1000 0x1\n' "$@"
}

# far OPTIONS [FLAG...]: replays ./trace.
far() {
    run_pcmsim --json --format usimm --device "$DEVICE" --system "far:switch_time=30ns:$1" "${@:2}" trace
    assert_status 0
}

# holds CONDITION: of every result in $output.
holds() {
    jq -e "def near(\$x): (. - \$x | fabs) <= 1e-7 * (\$x + 1); length > 0 and all($1)" \
        <<<"$output" >/dev/null || fail "not so: $1"
}

@test "with no window, on-demand reads take turns with the work" {
    reads 100 100 100 >trace
    far access=on-demand:window=0
    assert_field elapsed_ns 3300
    assert_field memory_ns 3000
    assert_field window_stall_ns 3000
    assert_field dram_elapsed_ns 600
    assert_field bottleneck window
    assert_field pcm_read_bytes 192
    holds '.relative_performance | near(600 / 3300)'
}

@test "a read issues when it comes into the window" {
    reads 100 100 100 >trace
    far access=on-demand:window=40
    assert_field elapsed_ns $((3 * (60 + 1000)))
    assert_field dram_elapsed_ns $((3 * (60 + 100)))
    # Two issue at 0 and 50. The third is seen 50 instructions after the first has returned.
    far access=on-demand:window=150
    assert_field elapsed_ns 2050
    # All three are seen at once, and queue for one buffer.
    far access=on-demand:window=400:lfb=1
    assert_field elapsed_ns 3000
    assert_field bottleneck lfb
}

@test "prefetching threads overlap their reads" {
    reads 100 100 100 >trace
    far window=0:threads=1
    assert_field elapsed_ns 3300
    assert_field software_ns 90
    assert_field threads_stall_ns 2910
    # Reads issue at 100 and 230, and the first thread resumes at 1100.
    far window=0:threads=2
    assert_field elapsed_ns 2200
    # They issue at 100, 230 and 360.
    far window=0:threads=3
    assert_field elapsed_ns 1360
    far window=40:threads=3
    assert_field elapsed_ns 1320
}

@test "a prefetch waits for a line fill buffer" {
    reads 100 100 100 >trace
    far window=0:threads=3:lfb=2
    assert_field elapsed_ns 2100
    assert_field lfb_stall_ns $((1100 - 360))
}

@test "two cores share the chip's queue, and times are the mean core's" {
    reads 100 100 >trace
    far window=0:threads=1:cores=2:chip_queue=1
    assert_field elapsed_ns 2100
    assert_field instructions 200
    assert_field memory_ns 2000
    assert_field chip_queue_stall_ns 500
    assert_field trace_stall_ns 500
    assert_field threads_stall_ns 970
}

@test "a queued read needs a doorbell, a fetch, a line and a completion" {
    reads 100 >trace
    far access=queue:threads=1:request_time=50ns:doorbell_time=20ns
    # Posted; doorbell; round trip; the device's request; 8 descriptors; the device; its two writes.
    assert_field elapsed_ns $((150 + 6 + 800 + 6 + 38 + (1000 - 6 - 22) + 22 + 10))
    assert_field software_ns $((50 + 20 + 30))
    assert_field doorbells 1
}

@test "one burst fetches what is posted, and the fetcher sleeps when it finds none" {
    reads 100 100 >trace
    far access=queue:threads=2:request_time=50ns
    assert_field elapsed_ns $((2004 + 22 + 10))
    assert_field doorbells 1
    far access=queue:threads=1:request_time=50ns
    assert_field elapsed_ns $((2 * 2004))
    assert_field doorbells 2
}

@test "reads with no instruction between them are a batch" {
    reads 100 0 0 5 0 >trace
    far threads=1
    assert_field batches 2
    far threads=1:batch=2
    assert_field batches 3
    far window=0:threads=1:batch_gap=5
    assert_field batches 1
    assert_field software_ns 30
    assert_field elapsed_ns $((105 + 1000 + 4 * 22))
}

@test "writes take link time only" {
    printf '0 W 0x%x000\n' {1..10} >trace
    far threads=1 --flush-at-end
    assert_field elapsed_ns 220
    assert_field pcm_write_bytes 640
    assert_field dirty_bytes_left 0
    assert_field bottleneck link
    cp trace writes
    reads 0 >>trace
    far threads=1
    assert_field elapsed_ns 1220
    reads 500 | cat writes - >trace
    far window=0:threads=1
    assert_field elapsed_ns 1500
}

@test "a reference moves every line that it touches, at a latency a block" {
    printf 'readd 0x103f 2\nwrite 0x2001 64\nreadi 0x100000 1048576\n' >trace
    run_pcmsim --json --system far trace
    assert_field lines_read $((2 + 16384))
    assert_field lines_written 2
    assert_field batches $((1 + 16384 / 16))
    reads 0 >trace
    DEVICE=$DEVICE:block=16B far threads=1
    assert_field elapsed_ns 4000
}

@test "a trace without instruction counts has no work and no batches, and says so" {
    printf 'readd 0x%x000 4\n' 1 2 3 >trace
    run_pcmsim --json --device "$DEVICE" --system far:threads=1 trace
    assert_field batches 3
    assert_field elapsed_ns 3000
    assert_contains "$(field assumed)" "no instruction counts"
    reads 1 >trace
    far threads=1
    refute_contains "$(field assumed)" "instruction counts"
    run_pcmsim --json --system far "$SRCDIR/results/far/1-read.bin"
    assert_field assumed null
}

@test "a warm-up leaves nothing in flight" {
    reads 7 0 9000 100 100 100 >trace
    far window=0:threads=2 --warmup 3
    assert_field elapsed_ns 2200
    assert_field dram_elapsed_ns 600
    assert_field lines_read 3
}

@test "jobs on different devices do not share a replay" {
    reads 100 >trace
    DEVICE=pcm,pcm:read_latency=1us,pcm:dram_latency=75ns,pcm:instruction_time=1ns far window=0
    assert_equal "$(query 'map([.elapsed_ns, .dram_elapsed_ns])')" \
        "[[75,45],[1025,45],[75,100],[150,120]]"
}

@test "on-demand agrees with a model that retires one instruction at a time" {
    awk 'BEGIN { srand(7); for (i = 0; i < 2000; i++) print 1 + int(rand() ^ 3 * 400), "R 0x40 0x1" }' >trace
    local window lfb expected
    for window in 1 17 192 1000; do
        for lfb in 1 3 10; do
            # begun[n] is when the instruction that follows the first n can start.
            expected=$(awk -v window=$window -v lfb=$lfb '
                function max(a, b) { return a > b ? a : b }
                {
                    for (i = 0; i < $1; i++) begun[n++] = clock++
                    issue = max(issue, max(begun[max(n - window, 0)], done[NR - lfb]))
                    clock = max(clock, done[NR] = issue + 1000)
                }
                END { print clock }' trace)
            far "access=on-demand:window=$window:lfb=$lfb:link_header=0:link_rate=1e6"
            holds ".elapsed_ns | near($expected)"
        done
    done
}

@test "on any trace the parts of the time add up, and no queue overflows" {
    awk 'BEGIN {
        srand(3)
        for (i = 0; i < 3000; i++) print int(rand() ^ 8 * 2000), rand() < 0.3 ? "W 0x40" : "R 0x80 0x1"
        print 5000, "W 0x40"
    }' >trace
    local systems=(far:access={on-demand,prefetch,queue}:threads={1,3,40}:cores={1,7,128}:{lfb=2:burst=1,window=0:batch=1,link_rate=0.1,batch_gap=50:round_trip=0})
    local flags=(--json --format usimm --device "$DEVICE,pcm:read_latency=0:instruction_time=1ns" --system "$(IFS=,; echo "${systems[*]}")")
    run_pcmsim "${flags[@]}" trace
    assert_status 0
    # shellcheck disable=SC2016
    holds '. as $row | [to_entries[] | select(.key | test("_stall_ns|software_ns")).value]
        | min >= 0 and (add + $row.instructions / $row.cores | near($row.elapsed_ns))'
    holds '.elapsed_ns - .memory_ns - (.instructions / .cores | floor) | fabs < 1e-6'
    holds ".lines_read == $(grep -c R trace) and .lines_written == $(grep -c W trace)"
    holds '.elapsed_ns >= ([.lines_read, .lines_written] | max) * 88 / .link_rate'
    holds '.access == "queue" or .reads_in_flight <= ([.lfb * .cores, .chip_queue] | min)'
    holds '.access == "on-demand" or .reads_in_flight <= .threads * .cores * .batch'
    assert_equal "$("$PCMSIM" "${flags[@]}" - <trace | grep -v '"trace":')" "$(grep -v '"trace":' <<<"$output")"
}

@test "far refuses nonsense" {
    reads 1 >trace
    local option
    for option in threads=0 cores=129 lfb=0 chip_queue=0 batch=0 burst=0 link_rate=0 access=poll; do
        run_pcmsim --system "far:$option" trace
        assert_error 2 "${option%=*}"
    done
}
