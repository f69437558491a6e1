algorithm "Fourth attempt"
description "A process that finds the other's flag up lowers its own for a moment and tries again. The two can go"
description "on giving way to each other in lock step."
source "Ben-Ari" "Algorithm 3.9"
source "Ben-Ari's slides" "Algorithm 3.9"
source "Dekker lecture" "attempt 4, as one body with procReqCS[id]"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom violated
claim "Dekker lecture" mutual-exclusion holds
claim "Dekker lecture" deadlock-freedom holds
claim "Dekker lecture" starvation-freedom violated
claim "Dekker lecture" loose-connection holds

boolean wantp ← false, wantq ← false

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: while wantq
      p4: wantp ← false
      p5: wantp ← true
    p6: critical section
    p7: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: while wantp
      q4: wantq ← false
      q5: wantq ← true
    q6: critical section
    q7: wantq ← false
