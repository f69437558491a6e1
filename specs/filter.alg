algorithm "Peterson's filter lock"
description "Peterson's algorithm for N processes: there are N - 1 levels, and each holds back the process that"
description "came to it last."
source "Peterson" "his algorithm for N processes of 1981"

const N = 3
integer level[0..N-1] ← 0, last[1..N-1] ← 0

process p[i in 0..N-1]
  loop forever
    p1: non-critical section
    for k in 1..N-1
      p2: level[i] ← k
      p3: last[k] ← i
      for all other processes j
        p4: await level[j] < k or last[k] ≠ i
    p5: critical section
    p6: level[i] ← 0
