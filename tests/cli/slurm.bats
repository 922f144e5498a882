#!/usr/bin/env bats
# `sweep --slurm` against a mock sbatch. slurm-real.bats has the real one.

load common

setup() {
    "$PCMSIM" generate zipf:pages=100:references=5k -o a.bin
    printf '%s\n' 'traces: a.bin' 'policies: [clock, ldf-clock]' 'mem: [40KB, 50%]' >plan.yaml
    unset SBATCH_OUTPUT
    export MOCK=$PWD/mock
    mkdir mock
    # Keeps its arguments in mock/shard.args or mock/merge.args, and answers as `reply` said.
    cat >mock/sbatch <<'END'
#!/bin/sh
for script; do :; done
job=${script##*/}
printf '%s\n' "$@" >"$MOCK/${job%.sh}.args"
. "$MOCK/${job%.sh}.reply"
END
    chmod +x mock/sbatch
    reply shard 'echo 41'
    reply merge 'echo 42'
}

# reply shard|merge COMMANDS
reply() {
    echo "$2" >"$MOCK/$1.reply"
}

submit() {
    run --separate-stderr env PATH="$MOCK" "$PCMSIM" sweep --slurm "$@"
}

# assert_arguments shard|merge OPTION...: those between our first three and the script.
assert_arguments() {
    local folder log=shard-%A-%a
    folder=$(pwd -P)/out/slurm
    [[ $1 == shard ]] || log=merge-%j
    assert_equal "$(<"mock/$1.args")" \
        "$(printf '%s\n' --parsable "--chdir=$folder" "--output=$folder/$log.log" "${@:2}" "$folder/$1.sh")"
}

# run_script SCRIPT [NAME=VALUE...]: as a node would, from another folder.
run_script() {
    env -C / PATH=/nonexistent "${@:2}" /bin/sh "$PWD/$1"
}

@test "an array of shards is submitted, and a merge that waits for it however it ends" {
    submit plan.yaml -o out
    assert_status 0
    assert_contains "$stderr" 'submitted 4 shards as job 41' 'as job 42'
    assert_arguments shard
    assert_arguments merge --dependency=afterany:41
    grep -x '#SBATCH --array=0-3' out/slurm/shard.sh
    refute_contains "$(<out/slurm/merge.sh)" --array
    [[ ! -e out/results.csv ]]
}

@test "the scripts give a local sweep's results, whatever the paths hold" {
    local odd=$'it\'s "100%j" $HOME \\ `x`;\n#SBATCH *' shard
    mkdir "$odd"
    cp "$PCMSIM" a.bin plan.yaml "$odd"
    PCMSIM=$PWD/$odd/pcmsim submit "$odd/plan.yaml" -o "$odd/out" --slurm-shards 3
    assert_status 0
    for shard in 0 2; do
        run_script "$odd/out/slurm/shard.sh" SLURM_ARRAY_TASK_ID=$shard
    done
    run -1 run_script "$odd/out/slurm/merge.sh"
    assert_contains "$output" 'missing: '

    run_script "$odd/out/slurm/shard.sh" SLURM_ARRAY_TASK_ID=1
    run_script "$odd/out/slurm/merge.sh"
    env PATH=/nonexistent "$PCMSIM" sweep plan.yaml -o local
    cmp local/results.csv "$odd/out/results.csv"
}

@test "a log's path is escaped as Slurm reads it, and yields to SBATCH_OUTPUT" {
    submit plan.yaml -o '5%j%%'
    assert_contains "$(<mock/shard.args)" '/5%%j%%%%/slurm/shard-%A-%a.log'
    submit plan.yaml -o '5%j\x'
    assert_contains "$(<mock/shard.args)" '/5%j\\x/slurm/shard.log' --open-mode=append
    SBATCH_OUTPUT=mine.log submit plan.yaml -o out
    refute_contains "$(cat mock/*.args)" --output
}

@test "a shard uses the cores that it was given" {
    cp "$PCMSIM" program
    PCMSIM=$PWD/program submit plan.yaml -o any
    PCMSIM=$PWD/program submit plan.yaml -o three -j 3
    refute_contains "$(cat any/slurm/shard.sh three/slurm/merge.sh)" --cpus-per-task
    grep -x '#SBATCH --cpus-per-task=3' three/slurm/shard.sh

    rm program
    printf '#!/bin/sh\necho "$*."\n' >program
    chmod +x program
    local given=(SLURM_ARRAY_TASK_ID=2 SLURM_CPUS_ON_NODE=6 SLURM_CPUS_PER_TASK=5)
    assert_contains "$(run_script any/slurm/shard.sh "${given[@]}")" '--shard 2/4 -j 6.'
    assert_contains "$(run_script three/slurm/shard.sh "${given[@]}")" '--shard 2/4 -j 5.'
}

@test "the user's options arrive as typed, but the merge is no array and still waits" {
    local comment=$'--comment=a "b" $(c) \\' array
    for array in --array=0-3%2 --arr=1 -a1; do
        submit plan.yaml -o out --sbatch="$comment" --sbatch=$array --sbatch=--dependency=afterok:7
        assert_status 0
        assert_arguments shard "$comment" $array --dependency=afterok:7
        assert_arguments merge "$comment" --dependency=afterok:7 --dependency=afterany:41
    done
}

@test "a word that sbatch would take for the script is refused" {
    local word
    for word in short - --; do
        submit plan.yaml -o out --sbatch=$word
        assert_error 2 "'$word' is not an option"
    done
    [[ ! -e mock/shard.args ]]
}

@test "the job's ID is found among warnings, and the merge follows it to its cluster" {
    reply shard 'echo "sbatch: low quota" >&2; printf "%s\n" "90 hours left" "41;west" "3; bye"'
    reply merge 'printf "42;west"'
    submit plan.yaml -o out --sbatch=--clusters=east,west
    assert_status 0
    assert_contains "$stderr" 'sbatch: low quota' 'as job 41' 'as job 42'
    assert_arguments merge --clusters=east,west --dependency=afterany:41 --clusters=west
}

@test "a missing sbatch is named, with the other way to run" {
    rm mock/sbatch
    submit plan.yaml -o out
    assert_error 1 'sbatch is not on the PATH' --shard
}

@test "when the shards are not taken, sbatch's words are shown and no merge is submitted" {
    reply shard 'echo "sbatch: error: invalid account" >&2; echo "ask the desk"; exit 3'
    submit plan.yaml -o out
    assert_status 1
    assert_contains "$stderr" 'invalid account' 'cannot submit the shards' 'status 3: ask the desk'

    reply shard 'echo "queued, perhaps"'
    submit plan.yaml -o out
    assert_error 1 'no job ID' 'queued, perhaps'

    reply shard "kill -KILL \$\$"
    submit plan.yaml -o out
    assert_error 1 'killed by signal 9'
    [[ ! -e mock/merge.args ]]
}

@test "when only the merge is refused, the error says what to run" {
    reply merge 'echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1'
    submit plan.yaml -o 'my out'
    assert_status 1
    assert_contains "$stderr" QOSMaxSubmit 'shards as job 41, but not their merge' \
        "pcmsim report '$(pwd -P)/my out'"
}
