algorithm "Peterson's algorithm with its condition read in two steps"
description "Peterson's algorithm with the two halves of its condition read in separate steps, as a real machine"
description "reads them."
source "Ben-Ari" "the remark in exercise 4"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom holds

boolean wantp ← false, wantq ← false
integer last ← 1

process p
  temporary sawq
  loop forever
    p1: non-critical section
    p2: wantp ← true
    p3: last ← 1
    repeat
      p4: sawq ← wantq
    p5: until sawq = false or last = 2
    p6: critical section
    p7: wantp ← false

process q
  temporary sawp
  loop forever
    q1: non-critical section
    q2: wantq ← true
    q3: last ← 2
    repeat
      q4: sawp ← wantp
    q5: until sawp = false or last = 1
    q6: critical section
    q7: wantq ← false
