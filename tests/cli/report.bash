# Shared by the tests of a sweep's report.
# shellcheck shell=bash

sweep() {
    run --separate-stderr env PATH="$PWD/bin" "$PCMSIM" sweep plan.yaml -o out
}

draw() {
    command -v gnuplot >/dev/null || skip "gnuplot is not installed"
    run_pcmsim sweep plan.yaml -o out
    assert_status 0
}

page_text() {
    sed 's/<\/\?b>//g; s/<[^>]*>/ /g' out/report.html | tr -s ' \n' ' '
}

# points FIGURE: "x:ratio" for each point.
points() {
    awk '/^[^#]/ { printf "%s%s:%s", gap, $1, $2; gap = " " }' "out/figures/$1.dat"
}
