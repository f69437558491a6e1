algorithm "Memory reservation (load-linked and store-conditional)"
description "A process reads the lock with a reservation, and its store succeeds only if nobody has written to"
description "the lock since. It enters if it read 0 and its store succeeded."
source "Ada slides" "Memory Reservation"
claim "Ada slides" mutual-exclusion holds
claim "Ada slides" deadlock-freedom holds
claim "Ada slides" livelock-freedom holds as "no global livelock"
claim "Ada slides" starvation-freedom holds as "no starvation"
  note "The slide lists this with the properties that hold, and adds a remark on busy waiting. Its text may have lost a cross mark that said the opposite."

const N = 2
integer C ← 0

process p[i in 0..N-1]
  integer L
  boolean untouched
  loop forever
    p1: non-critical section
    repeat
      p2: L ← load-linked(C)
      p3: untouched ← store-conditional(C, 1)
    p4: until untouched and L = 0
    p5: critical section
    p6: C ← 0
