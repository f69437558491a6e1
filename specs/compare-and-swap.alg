algorithm "Compare-and-swap"
description "A process changes the lock from 0 to 1 in one atomic instruction, and tries again if it was not 0."
source "Ben-Ari" "a solution to exercise 12"

const N = 2
integer common ← 0

process p[i in 0..N-1]
  integer seen
  loop forever
    p1: non-critical section
    repeat
      p2: seen ← compare-and-swap(common, 0, 1)
    p3: until seen = 0
    p4: critical section
    p5: common ← 0
