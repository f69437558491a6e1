algorithm "Ticket lock"
description "The fetch-and-add solution with its counters taken modulo the number of processes. That makes the"
description "graph finite, so the verdicts need no bound."
source "Ben-Ari" "a finite form of the solution to exercise 11"

const N = 2
integer next ← 0, serving ← 0

process p[i in 0..N-1]
  integer ticket
  loop forever
    p1: non-critical section
    p2: atomic
      ticket ← next
      next ← (next + 1) mod N
    p3: await ticket = serving
    p4: critical section
    p5: serving ← (serving + 1) mod N
