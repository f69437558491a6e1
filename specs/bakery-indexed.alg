algorithm "The bakery algorithm with a loop over all processes"
description "The bakery algorithm as operating-systems courses write it: the loop looks at every process, the"
description "process itself included, and waits while one of them is ahead."
source "Kelliher" "Lamport's Bakery algorithm"

const N = 2
boolean choosing[0..N-1] ← false
integer number[0..N-1] ← 0
bound number ≤ N + 1

process p[i in 0..N-1]
  loop forever
    p1: non-critical section
    p2: choosing[i] ← true
    p3: number[i] ← max(number) + 1
    p4: choosing[i] ← false
    for j in 0..N-1
      p5: await not choosing[j]
      p6: await not (number[j] ≠ 0 and (number[j] < number[i] or (number[j] = number[i] and j < i)))
    p7: critical section
    p8: number[i] ← 0
