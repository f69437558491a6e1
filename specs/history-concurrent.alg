algorithm "History in a concurrent algorithm"
description "Two processes have a next state each, and the state alone decides which those are. The run starts"
description "from a = 10 and b = 20, the values that the book supposes at p2 and q2."
source "Ben-Ari" "Algorithm 3.4"
source "Ben-Ari's slides" "Algorithm 3.4"

integer a ← 10, b ← 20

process p
  p1: skip "millions of statements"
  p2: a ← (a + b) * 5
  p3: skip "and so on"

process q
  q1: skip "millions of statements"
  q2: b ← (a + b) * 5
  q3: skip "and so on"
