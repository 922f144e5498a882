#!/usr/bin/env bats
# tests/run must not let a failure pass.

load common

# program NAME BODY
program() {
    printf '#!/bin/sh\n%s\n' "$2" >"$1"
    chmod +x "$1"
}

# The inner Bats must see nothing of the outer one.
run_tests() {
    run env -i PATH="${PATH#"$BATS_LIBEXEC":}" BUILDDIR="$PWD" "$SRCDIR/tests/run" "$@"
}

@test "passes and skips add up over programs and Bats files" {
    program unit 'echo 1..2; echo "ok 1 - a"; echo "not ok 2 # SKIP b"'
    printf '@%s\n' $'test a {\ntrue\n}' $'test b {\nskip\n}' >cli.bats
    run_tests unit cli.bats
    assert_status 0
    assert_equal "${lines[-1]}" "2 passed, 0 failed, 2 skipped"
}

@test "a failed test is shown and fails the run" {
    printf '@%s\n' $'test a {\necho the clue\nfalse\n}' $'test b {\ntrue\n}' >cli.bats
    run_tests cli.bats
    assert_status 1
    assert_contains "$output" "not ok 1 a" "the clue"
    assert_equal "${lines[-1]}" "1 passed, 1 failed, 0 skipped"
}

@test "a program that fails at exit, stops early, tests nothing or is absent fails" {
    program late 'echo 1..1; echo "ok 1 - a"; exit 3'
    program early 'echo 1..2; echo "ok 1 - a"'
    program silent ''
    run_tests late early silent absent
    assert_status 1
    assert_equal "${lines[-1]}" "2 passed, 4 failed, 0 skipped"
}

@test "a sanitizer's report fails a test that ignores the exit status" {
    cat >faulty.c <<'END'
#include <limits.h>
#include <stdlib.h>
int main(int argc, char **argv)
{
    return argc > 1 ? INT_MAX - 1 + argc : ((char *)malloc(argc))[argc];
}
END
    gcc -fsanitize=address,undefined -static-libasan -static-libubsan -o faulty faulty.c ||
        skip "GCC's sanitizers are not installed"
    program address "'$PWD/faulty' 2>/dev/null; echo 1..1; echo 'ok 1 - a'"
    program undefined "'$PWD/faulty' overflow 2>/dev/null; echo 1..1; echo 'ok 1 - a'"
    run_tests address undefined
    assert_status 1
    assert_contains "$output" "signed integer overflow"
    assert_equal "${lines[-1]}" "2 passed, 2 failed, 0 skipped"
}

@test "a missing test tool is an error" {
    mkdir bin
    ln -s "$(command -v bash)" "$(command -v dirname)" bin
    run env PATH="$PWD/bin" BUILDDIR="$PWD" "$SRCDIR/tests/run" unit
    assert_status 1
    assert_contains "$output" "need bats"
}

@test "a Bats that is too old is an error that names the version" {
    mkdir bin
    program bin/bats 'echo Bats 1.1.0'
    run env PATH="$PWD/bin:$PATH" BUILDDIR="$PWD" "$SRCDIR/tests/run" unit
    assert_status 1
    assert_contains "$output" "need Bats 1.2.1 or later, not Bats 1.1.0"
}
