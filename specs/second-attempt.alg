algorithm "Second attempt"
description "Each process waits until the other's flag is down, and then raises its own. Both can pass the test"
description "before either raises a flag."
source "Ben-Ari" "Algorithms 3.6 and 3.7"
source "Ben-Ari's slides" "Algorithms 3.6 and 3.7"
source "Kelliher" "Try 2, as one body with flag[i]"
source "Dekker lecture" "attempt 2, as one body with procInCS[id]"
claim "Ben-Ari" mutual-exclusion violated
claim "Ben-Ari" loose-connection holds
claim "Kelliher" mutual-exclusion violated
claim "Kelliher" progress holds
claim "Kelliher" starvation-freedom holds as "bounded waiting" under fairness strong
  note "A waiting process may look at the flag only at moments when it is up. It takes strong fairness to rule that run out."
claim "Dekker lecture" mutual-exclusion violated
claim "Dekker lecture" deadlock-freedom holds
claim "Dekker lecture" starvation-freedom violated
claim "Dekker lecture" loose-connection holds

boolean wantp ← false, wantq ← false

process p
  loop forever
    p1: non-critical section
    p2: await wantq = false
    p3: wantp ← true
    p4: critical section
    p5: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: await wantp = false
    q3: wantq ← true
    q4: critical section
    q5: wantq ← false
