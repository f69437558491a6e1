algorithm "Manna–Pnueli algorithm"
description "Each process picks a sign from what it sees of the other's variable, and the signs decide who waits."
description "The test and the choice are one atomic step."
source "Ben-Ari" "Algorithm 3.14, exercise 6"
source "Ben-Ari's slides" "Algorithm 3.14"
claim "Ben-Ari" mutual-exclusion holds

integer wantp ← 0, wantq ← 0

process p
  loop forever
    p1: non-critical section
    p2: if wantq = -1
      wantp ← -1
    else
      wantp ← 1
    p3: await wantq ≠ wantp
    p4: critical section
    p5: wantp ← 0

process q
  loop forever
    q1: non-critical section
    q2: if wantp = -1
      wantq ← 1
    else
      wantq ← -1
    q3: await wantp ≠ -wantq
    q4: critical section
    q5: wantq ← 0
