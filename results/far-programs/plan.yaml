# After Figure 10 of Cho et al., "Taming the Killer Microsecond", on our recordings.
title: Hiding a microsecond device from four programs
traces: [../programs/*.bin]
device: microsecond
systems:
  - {name: far, access: on-demand, threads: 1}
  - {name: far, access: [prefetch, queue], threads: [1, 2, 4, 10, 32]}
