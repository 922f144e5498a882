# The parts of Bats 1.7 that the tests use, for older versions. Ubuntu 22.04 has Bats 1.2.1.
# The tests read what `run` sets:
# shellcheck disable=SC2034

BATS_LIBEXEC=${0%/*}
if [[ -z ${BATS_FILE_TMPDIR:-} ]]; then
    BATS_FILE_TMPDIR=$(mktemp -d "$BATS_RUN_TMPDIR/file-XXXXXX")
    export BATS_FILE_TMPDIR
fi
if [[ -z ${BATS_TEST_TMPDIR:-} && $0 == *bats-exec-test ]]; then
    BATS_TEST_TMPDIR=$(mktemp -d "$BATS_RUN_TMPDIR/test-XXXXXX")
    export BATS_TEST_TMPDIR
fi

# Runs a command in a subshell that neither ends at a failure nor has Bats's traps.
untrapped() (
    set +eET
    trap - DEBUG ERR
    "$@"
)

# run [-STATUS] [--separate-stderr] COMMAND...
run() {
    local run_expected='' run_errors=$BATS_RUN_TMPDIR/stderr.$BASHPID
    if [[ $1 =~ ^-[0-9]+$ ]]; then
        run_expected=${1#-}
        shift
    fi
    status=0
    if [[ $1 == --separate-stderr ]]; then
        output=$(untrapped "${@:2}" 2>"$run_errors") || status=$?
        read -rd '' stderr <"$run_errors" || true
        IFS=$'\n' read -rd '' -a stderr_lines <<<"$stderr" || true
    else
        output=$(untrapped "$@" 2>&1) || status=$?
    fi
    IFS=$'\n' read -rd '' -a lines <<<"$output" || true
    [[ -z $run_expected ]] || assert_status "$run_expected"
}
