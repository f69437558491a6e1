algorithm "The bakery algorithm with ticket and id"
description "The bakery algorithm with ticket and id compared in one three-part condition. As printed, the ticket"
description "is drawn in one statement; --split reads the tickets one at a time."
source "Ada slides" "Bakery Algorithm, the task body"

const N = 2
boolean choosing[0..N-1] ← false
integer ticket[0..N-1] ← 0
bound ticket ≤ N + 1

process p[i in 0..N-1]
  loop forever
    p1: non-critical section
    p2: choosing[i] ← true
    p3: ticket[i] ← max(ticket) + 1
    p4: choosing[i] ← false
    for all other processes id
      p5: await not choosing[id]
      p6: await ticket[id] = 0 or ticket[i] < ticket[id] or (ticket[i] = ticket[id] and i < id)
    p7: critical section
    p8: ticket[i] ← 0
