#!/usr/bin/env bats
# What only long traces reach: many batches, several threads, large files and carries of wear.

load common

COUNTS=references,footprint_pages,faults,cold_faults,evictions,dirty_evictions,subpages_written,dirty_subpages_left,max_subpage_writes

@test "the results are the same bytes on any number of threads" {
    "$PCMSIM" generate zipf:pages=3000:references=400k:gap=1 -o trace
    local threads flags=(--csv --policy 'ldf-clock,min-dirty,opt' --mem '1%,40%' --subpage '512,2KB' --warmup 40000)
    "$PCMSIM" "${flags[@]}" -j 1 trace >expected
    for threads in 2 3 16; do
        "$PCMSIM" "${flags[@]}" -j $threads - <trace | cut -d, -f2- | cmp - <(cut -d, -f2- expected)
    done
}

@test "writes that begin late, and wear past 16 bits, are counted" {
    # Two pages take turns in one frame: 50,000 reads each, then 70,000 writes each to sub-pages 1 and 2.
    {
        yes $'readd 0x1000 1\nreadd 0x2000 1' | head -n 100000
        yes $'write 0x13ff 2\nwrite 0x23ff 2' | head -n 140000
    } >trace
    run_pcmsim --csv --policy clock,lru --mem 4KB trace
    assert_equal "$(csv_columns $COUNTS <<<"$output" | uniq)" 240000,2,240000,2,239999,139999,279998,2,70000
}

@test "a large file reads as a pipe does, whole or cut, from any offset" {
    # 48 bytes, for pages 1 and 2, doubled to 12 MB.
    printf '\0\0\0\0%b\0\0\0\0\0\0\0\1\0\0\0\377\377\377\377\377\377\377\377' '\1' '\2' >trace
    for _ in {1..18}; do
        cat trace trace >double
        mv double trace
    done
    local flags=(--csv --format oracle-general --policy clock --mem 4KB)
    run_pcmsim "${flags[@]}" trace
    assert_equal "$(csv_columns references,footprint_pages,faults <<<"$output")" 524288,2,524288
    assert_equal "$({ head -c 72 >/dev/null && "$PCMSIM" "${flags[@]}" -; } <trace | csv_columns faults)" 524285
    truncate -s -5 trace
    run_pcmsim "${flags[@]}" trace
    assert_error 1 'byte 12582888' 'has 19 of its 24 bytes'
}
