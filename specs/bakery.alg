algorithm "Lamport's bakery algorithm"
description "Each process takes a number above all that it sees, and waits for those with lower numbers; indexes"
description "break ties. The flag choosing makes others wait while a number is being drawn. Numbers can grow for"
description "ever, so the search needs a bound."
source "Lamport" "his bakery algorithm of 1974"

const N = 2
boolean choosing[0..N-1] ← false
integer number[0..N-1] ← 0
bound number ≤ N + 1

process p[i in 0..N-1]
  integer top
  loop forever
    p1: non-critical section
    p2: choosing[i] ← true
    p3: top ← 0
    for all other processes j
      p4: top ← max(top, number[j])
    p5: number[i] ← top + 1
    p6: choosing[i] ← false
    for all other processes j
      p7: await not choosing[j]
      p8: await number[j] = 0 or number[i] < number[j] or (number[i] = number[j] and i < j)
    p9: critical section
    p10: number[i] ← 0
