algorithm "Dekker's algorithm with its postprotocol swapped"
description "Dekker's algorithm with the two assignments after the critical section in the other order: the flag"
description "goes down before the turn is handed over."
source "Ben-Ari" "exercise 5"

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
    p9: wantp ← false
    p10: turn ← 2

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
    q9: wantq ← false
    q10: turn ← 1
