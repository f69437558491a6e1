algorithm "Peterson's algorithm without the test of last"
description "Peterson's algorithm as the Ada slides print it. The variable last is written but never tested,"
description "which leaves the third attempt."
source "Ada slides" "Peterson's Algorithm"
claim "Ada slides" deadlock-freedom holds as "Peterson's algorithm"
  note "The slide lists no properties, but offers this text as Peterson's solution. Its wait loop has lost the test of Last."

boolean wantp ← false, wantq ← false
integer last ← 1

process p
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: last ← 1
    p4: await wantq = false
    p5: critical section
    p6: wantp ← false

process q
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: last ← 2
    q4: await wantp = false
    q5: critical section
    q6: wantq ← false
