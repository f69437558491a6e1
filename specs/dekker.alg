algorithm "Dekker's algorithm"
description "The flags of the fourth attempt, with the turn of the first to settle a tie: when both flags are up,"
description "the process without the turn gives way."
source "Ben-Ari" "Algorithm 3.10"
source "Ben-Ari's slides" "Algorithm 3.10"
source "Ada slides" "Dekker's Algorithm"
source "Dekker lecture" "attempt 5, as one body with procReqCS[id]"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds
claim "Ada slides" mutual-exclusion holds
claim "Ada slides" deadlock-freedom holds
claim "Ada slides" starvation-freedom holds
claim "Dekker lecture" mutual-exclusion holds
claim "Dekker lecture" deadlock-freedom holds
claim "Dekker lecture" starvation-freedom holds
claim "Dekker lecture" loose-connection holds

boolean wantp ← false, wantq ← false
integer turn ← 1

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: while wantq
      p4: if turn = 2
        p5: wantp ← false
        p6: await turn = 1
        p7: wantp ← true
    p8: critical section
    p9: turn ← 2
    p10: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: while wantp
      q4: if turn = 1
        q5: wantq ← false
        q6: await turn = 2
        q7: wantq ← true
    q8: critical section
    q9: turn ← 1
    q10: wantq ← false
