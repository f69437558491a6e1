algorithm "Third attempt"
description "Each process raises its flag first, and then waits until the other's is down. When both have raised"
description "their flags, neither gives way."
source "Ben-Ari" "Algorithm 3.8"
source "Ben-Ari's slides" "Algorithm 3.8"
source "Kelliher" "Try 3, as one body with flag[i]"
source "Dekker lecture" "attempt 3, as one body with procReqCS[id]"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom violated
claim "Kelliher" mutual-exclusion holds
claim "Kelliher" progress violated
claim "Kelliher" starvation-freedom violated as "bounded waiting"
claim "Dekker lecture" mutual-exclusion holds
claim "Dekker lecture" deadlock-freedom violated
claim "Dekker lecture" starvation-freedom violated
claim "Dekker lecture" loose-connection holds

boolean wantp ← false, wantq ← false

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: await wantq = false
    p4: critical section
    p5: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: await wantp = false
    q4: critical section
    q5: wantq ← false
