algorithm "Test-and-set"
description "One atomic instruction reads the lock and sets it. The process that read 0 holds the lock; the other"
description "tries again."
source "Ben-Ari" "Algorithm 3.11, exercise 9"
source "Ben-Ari's slides" "Algorithm 3.11"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds as "correctness"
  note "Exercise 9 asks for a proof of correctness, and section 3.2 makes freedom from starvation part of that. Only the other two requirements can be proved."

integer common ← 0

process p
  integer local1
  loop forever
    p1: non-critical section
    repeat
      p2: test-and-set(common, local1)
    p3: until local1 = 0
    p4: critical section
    p5: common ← 0

process q
  integer local2
  loop forever
    q1: non-critical section
    repeat
      q2: test-and-set(common, local2)
    q3: until local2 = 0
    q4: critical section
    q5: common ← 0
