#!/usr/bin/env bats
# Counts on other people's traces, against those of a separate implementation in expected.csv.

load common

policies=(clock min-dirty ldf-clock fifo lru opt cflru lru-wsr)
formats=(rw lackey pin din ramulator dramsim nvmain usimm champsim)

counts=references,footprint_pages,faults,evictions,dirty_evictions,subpages_written
counts+=,dirty_subpages_left

setup() {
    set -o pipefail
    need_public_traces
}

# Prints the expected rows for a format, as TRACE,POLICY,FRAMES,COUNTS...
expected_rows() {
    csv_columns "format,trace,policy,frames,$counts" <"$PUBLIC_TRACES/expected.csv" |
        awk -F, -v format="$1" -v policies=" ${policies[*]} " \
            '$1 == format && index(policies, " " $3 " ")' | cut -d, -f2-
}

# replay TRACE FORMAT: prints pcmsim's rows for the sizes that `expected` has for the trace.
replay() {
    local options=() mem IFS=,
    [[ $2 != champsim ]] || options=(--format "$2")
    mem=$(awk -F, -v trace="$1" '$1 == trace && !seen[$3]++ { print $3 * 4 "KB" }' expected |
        paste -sd,)
    "$PCMSIM" --csv "${options[@]}" --policy "${policies[*]}" --mem "$mem" "$PUBLIC_TRACES/$1" \
        >results.csv
    # The trace's path may hold a comma.
    sed -i -E '2,$s/"([^"]|"")*"/quoted/g' results.csv
    csv_columns "policy,frames,$counts" <results.csv | sed "s/^/$1,/"
}

# Prints how many rows of `expected` are in `actual`. An empty cell matches anything.
count_matches() {
    awk -F, '
        FILENAME == "actual" { actual[$1, $2, $3] = $0; next }
        {
            same = split(actual[$1, $2, $3], cell, ",") == NF
            for (i = 1; i <= NF; i++) if ($i != "" && $i != cell[i]) same = 0
            if (same) matches++
            else print "expected " $0 "\n but got " actual[$1, $2, $3] > "/dev/stderr"
        }
        END { print matches + 0 }' actual expected
}

@test "pcmsim matches every expected row" {
    for format in "${formats[@]}"; do
        expected_rows "$format" >expected
        mapfile -t traces < <(cut -d, -f1 expected | sort -u)
        for trace in "${traces[@]}"; do
            replay "$trace" "$format"
        done >actual

        # Each trace has two sizes for each policy.
        rows=$(wc -l <expected)
        ((rows > 0)) || fail "no rows for $format"
        assert_equal "$rows" $((${#traces[@]} * ${#policies[@]} * 2))
        assert_equal "$(count_matches)" "$rows"
    done
}

@test "the naive model matches the expected rows of one trace" {
    trace="course-bzip.trace.gz"
    gzip -dc "$PUBLIC_TRACES/$trace" | awk '{ print ($2 ~ /W/ ? "write" : "readd"), $1, 1 }' >ewha
    expected_rows rw | grep -E "^$trace,(clock|min-dirty|ldf-clock)," |
        grep -v ',min-dirty,16,' >expected # over half a million faults: slow by brute force
    while IFS=, read -r _ policy frames _; do
        printf '%s,' "$trace" "$policy"
        "$BUILDDIR/tests/model/model" "$policy" "$frames" 4096 512 subpage <ewha |
            csv_columns "frames,$counts"
    done <expected >actual
    assert_equal "$(count_matches)" 5
}

@test "faults equal libCacheSim's, and the published S3-FIFO's are within 2%" {
    for trace in course-gcc.trace.gz course-bzip.trace.gz; do
        "$PCMSIM" --csv --policy clock,lru,fifo,opt,arc,sieve,s3-fifo,s3-fifo:fill=main \
            --mem 256KB,1MB - <"$PUBLIC_TRACES/$trace" |
            csv_columns policy,frames,faults | sed "s/^/$trace,/"
    done >results
    csv_columns trace,policy,frames,faults <"$PUBLIC_TRACES/peer-faults.csv" | sort >expected
    grep -v ,s3-fifo, results | sed s/:fill=main// | sort | diff expected -

    close=$(awk -F, '
        FILENAME == "expected" { peer[$1, $2, $3] = $4; next }
        $2 == "s3-fifo" { ratio = $4 / peer[$1, $2, $3]; near += ratio > 0.98 && ratio < 1.02 }
        END { print near }' expected results)
    assert_equal "$close" 4
}
