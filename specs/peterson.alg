algorithm "Peterson's algorithm"
description "Each process raises its flag and records that it came last. It waits only while the other wants to"
description "enter and it is itself the latecomer."
source "Ben-Ari" "Algorithm 3.13, exercise 4"
source "Ben-Ari's slides" "Algorithm 3.13"
source "Kelliher" "Peterson's Algorithm, as one body with flag[i] and turn"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds
claim "Kelliher" mutual-exclusion holds
claim "Kelliher" progress holds
claim "Kelliher" starvation-freedom holds as "bounded waiting"

boolean wantp ← false, wantq ← false
integer last ← 1

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: last ← 1
    p4: await wantq = false or last = 2
    p5: critical section
    p6: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: last ← 2
    q4: await wantp = false or last = 1
    q5: critical section
    q6: wantq ← false
