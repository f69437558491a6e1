algorithm "History in a sequential algorithm"
description "One process has one next state, however it got where it is. The run starts from a = 10 and b = 20,"
description "the values that the book supposes at p2."
source "Ben-Ari" "Algorithm 3.3"
source "Ben-Ari's slides" "Algorithm 3.3"

integer a ← 10, b ← 20

process p
  p1: skip "millions of statements"
  p2: a ← (a + b) * 5
  p3: skip "and so on"
