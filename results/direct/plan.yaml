# Section 4.3 of Koshiba et al., "A Software-based NVM Emulator Supporting Read/Write Asymmetric
# Latencies", on our recordings. The same rows hold the measures of Hu et al., "NVM Streaker".
title: PCM as main memory
traces: [../programs/*.bin]
systems: [direct, "direct:prefetch=stream", "direct:model=symmetric"]
device:
  name: pcm
  block: 64B
  dram_latency: 122ns
  read_latency: 122ns
  write_latency: [200ns, 300ns, 400ns, 500ns, 1000ns]
