# Section 4.5 of Lee et al., "A New Memory-Disk Integrated System with HW Optimizer", on our
# recordings: as they are, and behind the paper's L3. Their caches are its L1 and L2, so the
# filter's first level is cut to one line.
title: The memory-disk integrated system and its baselines
traces:
  - ../programs/*.bin
  - {path: ../programs/*.bin, filter: yes, I1: '64,1,64', D1: '64,1,64', LL: '8MB,16,64'}
device: slc-pram
systems:
  - mdis
  - mdis:overlap=yes
  - {name: mdis, fetch_block: [4KB, 16KB, 32KB, 64KB]}
  - {name: conventional, memory: [dram, pcm], storage: [hdd, pcm]}
  - {name: hybrid, overlap: [no, yes]}
  - {name: dual-buffer, overlap: [no, yes]}
