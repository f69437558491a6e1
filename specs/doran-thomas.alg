algorithm "Doran–Thomas algorithm"
description "A variant of Dekker's algorithm with no loop in its preprotocol: a process gives way at most once,"
description "and then waits for the other's flag."
source "Ben-Ari" "Algorithm 3.15, exercise 7"
source "Ben-Ari's slides" "Algorithm 3.15"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds

boolean wantp ← false, wantq ← false
integer turn ← 1

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: if wantq
      p4: if turn = 2
        p5: wantp ← false
        p6: await turn = 1
        p7: wantp ← true
      p8: await wantq = false
    p9: critical section
    p10: wantp ← false
    p11: turn ← 2

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: if wantp
      q4: if turn = 1
        q5: wantq ← false
        q6: await turn = 2
        q7: wantq ← true
      q8: await wantp = false
    q9: critical section
    q10: wantq ← false
    q11: turn ← 1
