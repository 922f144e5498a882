#!/usr/bin/env bats
# How the tool instruments arm64's atomic instructions. They are decoded here, and not run.

load common

setup() {
    need_recorder
    local flags platform
    ACCESSES=$BATS_FILE_TMPDIR/arm64_accesses
    [[ ! -x $ACCESSES ]] || return 0
    platform=$(pkg-config --variable=platform valgrind)
    mapfile -t flags < <(make -s -C "$BUILDDIR" print-lint-tool-flags)
    (cd "$BUILDDIR" && cc "${flags[@]}" -no-pie -o "$ACCESSES" \
        "$SRCDIR"/{tests/programs/arm64_accesses.c,valgrind-tool/instrument.c} \
        -L"$(pkg-config --variable=libdir valgrind)/valgrind" -lvex{multiarch,}"-$platform")
}

accesses() {
    "$ACCESSES" "$@" | paste -sd' '
}

@test "under the fallback, a load-linked is one load, and a store-conditional one store" {
    local increment=(c85ffc01 91000421 c802fc01 35ffffa2) # ldaxr, add, stlxr, cbnz
    assert_equal "$(accesses plain "${increment[@]}")" "linked load:8 conditional store:8"
    assert_equal "$(accesses fallback "${increment[@]}")" "load:8 store:8"
    assert_equal "$(accesses fallback c802fc01 b9400083)" "store:8 load:4" # stlxr, ldr
    assert_equal "$(accesses fallback 085f7c01 08027c01)" "load:1 store:1" # ldxrb, stxrb
    assert_equal "$(accesses fallback c8a17c02)" "load:8 store:8" # cas
    assert_equal "$(accesses fallback f8210002)" "load:8 store:8" # ldadd
}

@test "under the fallback, a pair of words is one access" {
    pkg-config --atleast-version=3.19 valgrind || skip "this Valgrind cannot decode them"
    assert_equal "$(accesses fallback c87f0c01 c8220c01)" "load:16 store:16" # ldxp, stxp
}

@test "record asks Valgrind for the fallback" {
    # shellcheck disable=SC2016
    run_pcmsim record -q -- sh -c 'tr "\0" " " </proc/$$/task/$$/cmdline; exit'
    assert_contains "$output" --sim-hints=fallback-llsc
}
