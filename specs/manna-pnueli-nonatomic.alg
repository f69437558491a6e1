algorithm "Manna–Pnueli algorithm with a non-atomic if"
description "The Manna–Pnueli algorithm with the test and the assignment of its if as separate steps, so that a"
description "choice can rest on an old value."
source "Ben-Ari" "exercise 6"
claim "Ben-Ari" mutual-exclusion violated

integer wantp ← 0, wantq ← 0

process p
  loop forever
    p1: non-critical section
    p2: if wantq = -1
      p3: wantp ← -1
    else
      p4: wantp ← 1
    p5: await wantq ≠ wantp
    p6: critical section
    p7: wantp ← 0

process q
  loop forever
    q1: non-critical section
    q2: if wantp = -1
      q3: wantq ← 1
    else
      q4: wantq ← -1
    q5: await wantp ≠ -wantq
    q6: critical section
    q7: wantq ← 0
