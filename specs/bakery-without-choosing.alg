algorithm "The bakery algorithm without choosing"
description "The bakery algorithm without the flags that guard the drawing of a number. A process can be"
description "overlooked while its number is not yet stored."
source "Lamport" "the bakery algorithm of 1974, with choosing left out"

const N = 2
integer number[0..N-1] ← 0
bound number ≤ N + 1

process p[i in 0..N-1]
  integer top
  loop forever
    p1: non-critical section
    p2: top ← 0
    for all other processes j
      p3: top ← max(top, number[j])
    p4: number[i] ← top + 1
    for all other processes j
      p5: await number[j] = 0 or number[i] < number[j] or (number[i] = number[j] and i < j)
    p6: critical section
    p7: number[i] ← 0
