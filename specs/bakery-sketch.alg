algorithm "The bakery idea, without choosing or a tie-break"
description "The idea of the bakery before its repairs: draw a number above all others, and enter when yours is"
description "the least. The slides ask what happens when numbers are read while they are being drawn, and when"
description "two are equal; the counterexamples show both."
source "Ada slides" "Bakery Algorithm, the first slide"

const N = 2
integer t[0..N-1] ← 0
bound t ≤ N + 1

process p[i in 0..N-1]
  temporary top
  loop forever
    p1: non-critical section
    p2: top ← max(t)
    p3: t[i] ← top + 1
    for all other processes j
      p4: await t[i] < t[j] or t[j] = 0
    p5: critical section
    p6: t[i] ← 0
