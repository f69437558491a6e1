algorithm "Exchange"
description "A single 1 is the right to enter. A process swaps its own 0 with the shared variable until it gets"
description "the 1, and swaps it back on leaving."
source "Ben-Ari" "Algorithm 3.12, exercise 10"
source "Ben-Ari's slides" "Algorithm 3.12"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds as "correctness"
  note "Exercise 10 asks for a proof of correctness, and section 3.2 makes freedom from starvation part of that. Only the other two requirements can be proved."

integer common ← 1

process p
  integer local1 ← 0
  loop forever
    p1: non-critical section
    repeat
      p2: exchange(common, local1)
    p3: until local1 = 1
    p4: critical section
    p5: exchange(common, local1)

process q
  integer local2 ← 0
  loop forever
    q1: non-critical section
    repeat
      q2: exchange(common, local2)
    q3: until local2 = 1
    q4: critical section
    q5: exchange(common, local2)
