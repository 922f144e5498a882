# The tables of docs/study.md. Run it as: jq -r --arg plan NAME -f study.jq results.json

def writes: .subpages_written;
def writes_and_left: .subpages_written + .dirty_subpages_left;

# A policy's ratios to another's, without those where either is unbounded or the other's is zero.
def ratios($policy; $other; value):
  [group_by([.trace, .paging, .subpage_bytes, .mem_percent])[]
   | (.[] | select(.policy == $other) | value) as $baseline
   | .[] | select(.policy == $policy) | value
   | select(. != null and ($baseline // 0) != 0) / $baseline];
def ratios($policy; value): ratios($policy; "clock"; value);
def total($policy; value): map(select(.policy == $policy) | value) | add;

def mean: add / length;
def fixed($digits):
  (fabs * pow(10; $digits) | round | tostring) as $all
  | (("0" * ($digits + 1 - ($all | length))) // "") + $all
  | .[:-$digits] + "." + .[-$digits:];
def change: (if . < 1 then "−" else "+" end) + ((. - 1) * 100 | fixed(1)) + "%";
# Without the addition, jq 1.7 would keep the spelling 10.0.
def memory: "\(.[0].mem_percent + 0)%";
def row: "| " + join(" | ") + " |";

def against_paper($name; value; best):
  map(select(.mem_percent <= 50)) as $short
  | [$name, (($short, .) | ratios("ldf-clock"; value) | (mean | change), (best | change))] | row;

def megabytes($policy): total($policy; .pcm_write_bytes) / 1048576 | round | "\(.) MB";
def pagings:
  ("paper", "linux", "linux:files=paged", "linux:slot=free", "linux:slot=free:files=paged") as $name
  | map(select(.paging == $name));

# The mean of the ratios, and in brackets the ratio of the totals.
def both($policy; $other; value):
  (ratios($policy; $other; value) | mean | fixed(2))
  + " (\(total($policy; value) / total($other; value) | fixed(2)))";

def means($policy; values): ratios($policy; values) | mean | fixed(2);

if $plan == "ldf-clock" then
  against_paper("writes"; writes; min),
  against_paper("writes + left dirty"; writes_and_left; min),
  against_paper("lifetime"; .lifetime_runs; max),
  against_paper("energy"; .energy_j; min),
  against_paper("power"; .power_w; max),
  against_paper("faults"; .faults; max),
  against_paper("memory time"; .memory_ns; max),
  against_paper("elapsed time"; .elapsed_ns; max),
  (group_by(.mem_percent)[]
   | [memory, means("ldf-clock"; writes), means("ldf-clock"; writes_and_left),
      means("min-dirty"; writes), means("min-dirty"; .faults)] | row)
elif $plan == "subpage" then
  group_by(.subpage_bytes)[]
  | ["\(.[0].subpage_bytes) B",
     megabytes("clock", "ldf-clock"),
     means("ldf-clock"; writes), means("ldf-clock"; writes_and_left)] | row
elif $plan == "linux" then
  (pagings | ["`\(.[0].paging)`", megabytes("clock", "linux", "linux:writes=sync", "ldf-clock", "credit-clock")] | row),
  (("ldf-clock", "credit-clock") as $policy | pagings
   | ["`\(.[0].paging)`",
      (("clock", "linux") as $other
       | both($policy; $other; writes), both($policy; $other; writes_and_left)),
      both($policy; "clock"; .faults)] | row),
  (map(select(.paging == "linux")) | group_by(.mem_percent)[]
   | [memory, megabytes("clock"),
      both("ldf-clock"; "clock"; writes), both("ldf-clock"; "clock"; writes_and_left)] | row)
elif $plan == "levelling" then
  ("perfect", "random-start-gap", "start-gap", "none") as $name
  | map(select(.levelling == $name))
  | map(select(.flush_at_end | not)) as $plain
  | ["`\($name)`",
     ($plain | map(select(.policy == "clock")
                   | 100 * .lifetime_runs * .pcm_write_bytes / .capacity_bytes / .endurance)
      | mean | fixed(1) + "%"),
     (($plain, map(select(.flush_at_end))) | ratios("ldf-clock"; .lifetime_runs)
      | (mean | fixed(2)), "\(min | fixed(2))–\(max | fixed(2))")] | row
else
  . as $all
  | map(.policy) | unique | sort_by(. as $policy | $all | ratios($policy; writes_and_left) | mean)[]
  | . as $policy | $all
  | ["`\($policy)`", means($policy; writes_and_left), means($policy; writes),
     means($policy; .faults), means($policy; .energy_j)] | row
end
