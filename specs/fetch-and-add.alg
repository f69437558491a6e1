algorithm "Fetch-and-add"
description "Each process draws the next ticket with one atomic instruction and waits until that number is"
description "served. Tickets grow for ever, so the search needs a bound."
source "Ben-Ari" "a solution to exercise 11"
source "Kelliher" "Hardware Solutions, with FAI"
claim "Kelliher" mutual-exclusion holds
claim "Kelliher" progress holds
claim "Kelliher" starvation-freedom holds as "bounded waiting"

const N = 2
integer next ← 0, serving ← 0
bound next ≤ 4

process p[i in 0..N-1]
  integer ticket
  loop forever
    p1: non-critical section
    p2: fetch-and-add(next, ticket, 1)
    p3: await ticket = serving
    p4: critical section
    p5: serving ← serving + 1
