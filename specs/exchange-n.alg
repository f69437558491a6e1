algorithm "Exchange for N processes"
description "An exchange lock for any number of processes, in which 0 means free. The lock is released by two"
description "plain assignments instead of a second exchange."
source "Ada slides" "Atomic Exchange"
claim "Ada slides" mutual-exclusion holds
claim "Ada slides" deadlock-freedom holds
claim "Ada slides" livelock-freedom holds as "no global livelock"
claim "Ada slides" starvation-freedom holds as "no starvation"
  note "The slide lists this with the properties that hold, and adds a remark on busy waiting. Its text may have lost a cross mark that said the opposite."

const N = 2
integer C ← 0

process p[i in 0..N-1]
  integer L ← 1
  loop forever
    p1: non-critical section
    repeat
      p2: exchange(L, C)
    p3: until L = 0
    p4: critical section
    p5: L ← 1
    p6: C ← 0
