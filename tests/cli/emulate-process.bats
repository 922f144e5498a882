# Under `pcmsim emulate`, a program keeps its streams, signals, job control and exit status.
# shellcheck disable=SC2016,SC2154
load common
load emulate

# A hold on this device outlasts any test.
ENDLESS=pcm:read_latency=1s:write_latency=1s

setup_file() {
    build_live
}

setup() {
    need_recorder
}

teardown() {
    [[ -z ${job:-} ]] || kill -KILL -- "-$job" 2>/dev/null || true
}

state_of() {
    awk '$1 == "State:" { print $2 }' "/proc/$1/status" 2>/dev/null
}

is_in_state() {
    [[ $(state_of "$1") == "$2" ]]
}

has_program() {
    read -r program _ <"/proc/$job/task/$job/children"
    [[ -n $program && $(cat "/proc/$program/comm") != pcmsim ]]
}

# start_job DEVICE COMMAND...: as a shell's job. Sets `job` to pcmsim's pid, and `program`.
start_job() {
    rm -f out errors
    set -m
    env --default-signal "$PCMSIM" emulate --profile t.bin --progress time --device "$1" -- "${@:2}" >out 2>errors 3>&- &
    job=$!
    set +m
    await has_program
}

has_signals() {
    (($(grep -c signal out) >= $1))
}

continue_until_paid() {
    grep -q paid errors || ! kill -CONT "$program"
}

assert_job_ends() {
    local ending=0
    wait -f "$job" || ending=$?
    assert_equal "$ending" "$1"
}

@test "streams, arguments, environment and exit status are the program's" {
    local script='cat; echo "$1 $WORD"; echo oops >&2; exit 7'
    "$PCMSIM" record -q -o t.bin -- sh -c "$script" - 'a b' </dev/null >/dev/null 2>&1 || true
    WORD=c emulate -- sh -c "$script" - 'a b' <<<in
    assert_status 7
    assert_equal "$output" $'in\na b c'
    assert_equal "${stderr_lines[0]}" oops
}

@test "the program inherits no blocked signal and no descriptor of pcmsim's" {
    local script='grep "^Sig[BI]" /proc/self/status; ls /proc/self/fd'
    "$PCMSIM" record -q -o t.bin -- bash -c "$script" >/dev/null
    run --separate-stderr bash -c "$script"
    local native=$output
    emulate -- bash -c "$script"
    assert_equal "$output" "$native"
}

@test "a program that is killed or cannot start gives a shell's status" {
    "$PCMSIM" record -q -o t.bin -- sh -c 'kill -USR1 $$' || true
    emulate -- sh -c 'kill -USR1 $$'
    assert_status $((128 + $(kill -l USR1)))

    cp "$LIVE" program
    "$PCMSIM" record -q -o t.bin -- ./program || true
    chmod -x program
    emulate -- ./program
    assert_error 126 'cannot run ./program: Permission denied'
    rm program
    run -127 "$PCMSIM" emulate --profile t.bin -- ./program
}

@test "a sleeping thread is not woken, and no SIGCONT is sent" {
    record_live idle
    # The epoch is long, so that the thread is asleep before its debt is seen.
    local landmarks
    for landmarks in yes no; do
        emulate --landmarks $landmarks --progress time --epoch 200ms -- "$LIVE" idle
        assert_status 0
    done
}

@test "SIGKILL to pcmsim in a hold lets the program finish" {
    record_live phases
    start_job $ENDLESS "$LIVE" phases
    await is_in_state "$program" t
    kill -KILL "$job"
    await grep -q '^last ' errors
}

@test "a signal to pcmsim, to the program or to the job ends a long hold" {
    record_live phases
    local target
    for target in job program group; do
        start_job $ENDLESS "$LIVE" phases
        await is_in_state "$program" t
        if [[ $target == group ]]; then kill -INT -- "-$job"; else kill -INT "${!target}"; fi
        assert_job_ends 130
        assert_contains "$(cat errors)" 'did not get that far'
    done
}

@test "a signal to pcmsim or to the job arrives once, however soon after the last" {
    record_live signals
    local sign count
    for sign in '' -; do
        LISTEN=1 start_job "$DEVICE" "$LIVE" signals
        await grep -q ready out
        for ((count = 1; count <= 30; count++)); do
            kill -RTMIN -- "$sign$job"
            await has_signals $count
        done
        kill -RTMAX-1 "$job"
        assert_job_ends 0
        assert_equal "$(grep -c signal out)" 30
    done
}

@test "threads that never stop making system calls do not starve the others" {
    record_live crowd
    SPINNERS=100 run timeout -s KILL 300 "$PCMSIM" emulate --profile t.bin --landmarks yes -- "$LIVE" crowd
    assert_status 0
}

@test "children run on while the program alone is stopped" {
    local script='(until [ -e go ]; do sleep 0.02; done; echo child) & [ -e go ] || kill -STOP $$; wait'
    touch go
    "$PCMSIM" record -q -o t.bin -- sh -c "$script" >/dev/null
    rm go
    start_job "$DEVICE" sh -c "$script"
    sleep 0.5
    touch go
    await grep -q child out
    await continue_until_paid
    assert_job_ends 0
}

@test "a handler's last words do not pay for the work that the program skips" {
    local script='trap "echo stopping; exit 9" TERM; : >ready; while [ ! -e go ]; do :; done; echo finished'
    touch go
    "$PCMSIM" record -q -o t.bin -- sh -c "$script" >/dev/null
    rm go ready
    # At this instruction time, progress all but stands still, so only a landmark could make anything due.
    start_job pcm:read_latency=1s:instruction_time=1s sh -c "$script"
    await test -e ready
    kill -TERM "$job"
    await grep -q paid errors
    assert_job_ends 9
}

@test "Ctrl-Z stops the job, and it goes on whoever is continued" {
    local script='trap "echo continued" CONT; : >ready; while [ ! -e go ]; do :; done; echo finished' target
    touch go
    "$PCMSIM" record -q -o t.bin -- sh -c "$script" >/dev/null
    for target in group job program; do
        rm go ready
        start_job "$DEVICE" sh -c "$script"
        await test -e ready
        kill -TSTP -- "-$job"
        await is_in_state "$job" T
        touch go
        sleep 0.2
        assert_equal "$(cat out)" ''
        if [[ $target == group ]]; then kill -CONT -- "-$job"; else kill -CONT "${!target}"; fi
        await grep -q paid errors
        assert_job_ends 0
        assert_equal "$(cat out)" $'continued\nfinished'
    done
}

@test "a child that outlives the program is still held, and the status is the program's" {
    local script='"$0" phases 2>laps & exit 3'
    "$PCMSIM" record -q -o t.bin -- sh -c "$script" "$LIVE" || true
    emulate -- sh -c "$script" "$LIVE"
    assert_status 3
    (($(awk '{ sum += $2 } END { printf "%.0f", sum }' laps) >= (4 * 16384 - 4096) * 2900 - CREDIT))
}
