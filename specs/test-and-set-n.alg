algorithm "Test-and-set for N processes"
description "The test-and-set lock for any number of processes."
source "Ada slides" "Atomic Test-and-Set"
claim "Ada slides" mutual-exclusion holds
claim "Ada slides" deadlock-freedom holds
claim "Ada slides" livelock-freedom holds as "no global livelock"
claim "Ada slides" starvation-freedom holds as "no starvation"
  note "The slide lists this with the properties that hold, and adds a remark on busy waiting. Its text may have lost a cross mark that said the opposite."

const N = 3
integer C ← 0

process p[i in 0..N-1]
  integer L
  loop forever
    p1: non-critical section
    repeat
      p2: test-and-set(C, L)
    p3: until L = 0
    p4: critical section
    p5: C ← 0
