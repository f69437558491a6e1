algorithm "Producer and consumer with atomic updates"
description "The same buffer and invariant, with each update of the count made atomic, as a critical section"
description "around it would make it."
source "Kelliher" "Example, repaired"

const N = 2
integer counter ← 0
invariant not (p1 and c1) or counter mod N = (producer.head - consumer.tail) mod N

process producer
  integer head
  loop forever
    p1: await counter ≠ N
    p2: head ← (head + 1) mod N
    p3: atomic
      counter ← counter + 1

process consumer
  integer tail
  loop forever
    c1: await counter ≠ 0
    c2: tail ← (tail + 1) mod N
    c3: atomic
      counter ← counter - 1
