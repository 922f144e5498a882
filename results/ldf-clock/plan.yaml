# Section IV of Yoo, Lee and Bahn, "LDF-CLOCK", on our recordings. The defaults are the paper's.
title: LDF-CLOCK against CLOCK and MIN-DIRTY
traces: [../../traces/*.bin]
policies: [clock, min-dirty, ldf-clock]
mem: {from: 10%, to: 90%, step: 10%}
baseline: clock
