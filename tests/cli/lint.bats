#!/usr/bin/env bats
# scripts/lint must find new files by itself, and each of its linters must be able to fail.

load common

setup() {
    for tool in clang-format clang-tidy shellcheck; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
    mkdir -p scripts src/new build
    cp "$SRCDIR/scripts/lint" scripts
    cp "$SRCDIR"/.clang-{format,tidy} .
    touch build/config.{h,status}
    printf 'print-lint-flags print-lint-tool-flags:\n\t@echo -I.\n' >build/Makefile
    export BUILDDIR=$PWD/build
}

@test "clean code passes, and build folders are left out" {
    printf 'int one(void)\n{\n    return 1;\n}\n' >src/new/clean.c
    echo 'int  untidy ;' >build/generated.c
    run scripts/lint
    assert_status 0
    assert_contains "$output" "2 files are clean"
}

@test "each linter reports on a new file" {
    echo 'int  untidy ;' >src/new/format.h
    printf 'unsigned narrow(unsigned long wide)\n{\n    return wide;\n}\n' >src/new/types.c
    echo '#define TWICE(x) x * 2' >src/new/macro.h
    echo '#include "macro.h"' >src/new/tidy.c
    printf '#!/bin/sh\nrm $%s\n' 1 >src/new/script
    run scripts/lint
    assert_status 1
    assert_contains "$output" clang-format-violations -Werror=conversion \
        bugprone-macro-parentheses SC2086
}
