#!/usr/bin/env bats
# pcmsim has to build with glibc 2.28, which RHEL 8 has.

load common

# too_new PROGRAM...: prints the functions of glibc that they call, and that 2.28 lacks. A function
# counts from its oldest version. The headers choose the names that start with __, and before 2.33
# they defined stat and its relatives themselves.
too_new() {
    ldd "$PCMSIM" | awk '$1 ~ /^lib[cm]\.so/ { print $3 }' | xargs objdump -T >library
    objdump -T "$@" >programs
    awk '!match($0, /GLIBC_2\.[0-9]+/) { next }
         substr($0, RSTART + 8, RLENGTH - 8) + 0 <= 28 { old[$NF] }
         FILENAME == "programs" && !($NF in old) && $NF !~ /^(__|[fl]?stat(at)?(64)?$)/ { print $NF }' \
        library programs | sort -u
}

@test "pcmsim and the tests' programs call nothing that is newer than glibc 2.28" {
    skip_if_sanitized
    local programs
    mapfile -t programs < <(find "$BUILDDIR"/tests/{model,programs,unit} -type f -executable)
    too_new "$PCMSIM" "${programs[@]}" >found
    assert_equal "$(<found)" ''
}

@test "a newer function is noticed" {
    cc -D_GNU_SOURCE -Werror -pthread -o new -x c - <<'END' || skip "glibc is older than 2.30"
#include <pthread.h>
#include <unistd.h>
int main(void) { return pthread_detach(pthread_self()) + gettid(); }
END
    assert_equal "$(too_new new)" gettid
}
