algorithm "Producer and consumer with a lost update"
description "A ring buffer whose producer and consumer keep a shared count of its items. The machine runs"
description "++counter and --counter as a load and a store, so an update can be lost. The invariant says that"
description "between rounds the count agrees with the two ends of the buffer; the items themselves are left out."
source "Kelliher" "Example, with a smaller buffer"

const N = 2
integer counter ← 0
invariant not (p1 and c1) or counter mod N = (producer.head - consumer.tail) mod N

process producer
  integer head
  temporary r1
  loop forever
    p1: await counter ≠ N
    p2: head ← (head + 1) mod N
    p3: r1 ← counter
    p4: counter ← r1 + 1

process consumer
  integer tail
  temporary r2
  loop forever
    c1: await counter ≠ 0
    c2: tail ← (tail + 1) mod N
    c3: r2 ← counter
    c4: counter ← r2 - 1
