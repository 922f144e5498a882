# Figures 2 to 9 of Cho et al., "Taming the Killer Microsecond". Each trace is made by
#   pcmsim generate microbenchmark:reads=N:references=40k -o N-read.bin
title: Hiding a microsecond device from a microbenchmark
traces: [1-read.bin, 2-read.bin, 4-read.bin]
device: {name: microsecond, read_latency: [1us, 4us]}
systems:
  - {name: far, access: on-demand, threads: 1}
  - name: far
    access: [prefetch, queue]
    cores: [1, 8]
    threads: [1, 2, 3, 4, 5, 6, 8, 10, 16, 24, 32]
