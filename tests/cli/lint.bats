#!/usr/bin/env bats
# scripts/lint must find new files by itself, and each of its linters must be able to fail.

load common

setup() {
    for tool in clang-format clang-tidy shellcheck; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
    mkdir -p scripts src/base build
    cp "$SRCDIR"/scripts/{cores,layers,lint} scripts
    cp "$SRCDIR"/.clang-{format,tidy} .
    touch build/config.{h,status}
    printf 'print-lint-flags print-lint-tool-flags:\n\t@echo -I.\n' >build/Makefile
    export BUILDDIR=$PWD/build
}

@test "clean code passes, and build folders are left out" {
    printf 'int one(void)\n{\n    return 1;\n}\n' >src/base/clean.c
    echo 'int  untidy ;' >build/generated.c
    run scripts/lint
    assert_status 0
    assert_contains "$output" "4 files are clean"
}

@test "each linter reports on a new file" {
    echo 'int  untidy ;' >src/base/format.h
    printf 'unsigned narrow(unsigned long wide)\n{\n    return wide;\n}\n' >src/base/types.c
    echo '#define TWICE(x) x * 2' >src/base/macro.h
    echo '#include "macro.h"' >src/base/tidy.c
    printf '#!/bin/sh\nrm $%s\n' 1 >src/base/script
    run scripts/lint
    assert_status 1
    assert_contains "$output" clang-format-violations -Werror=conversion \
        bugprone-macro-parentheses SC2086
}

@test "an include may run down the layers, but not up or sideways" {
    mkdir -p src/{replay,systems/{far,swap},elsewhere} policies
    printf '#include "%s"\n' base/error.h systems/far/core.h systems/system.h >src/systems/far/far.h
    run scripts/lint src/systems/far/far.h
    assert_status 0

    echo '#include "replay/job.h"' >src/systems/up.h
    echo '#include <systems/far/far.h>' >src/systems/swap/sideways.h
    echo '#include "../replay/job.h"' >src/base/relative.h
    echo '#include "base/error.h"' >policies/private.h
    echo '/* A new folder. */' >src/elsewhere/new.h
    run scripts/lint
    assert_status 1
    assert_contains "$output" "src/systems/up.h:1: error: src/systems/ may not include replay/job.h" \
        sideways.h:1 relative.h:1 private.h:1 "new.h:1: error: its folder is not in"
}
