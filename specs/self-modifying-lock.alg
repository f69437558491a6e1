algorithm "Self-modifying lock, with fetch and execute as one step"
description "The cell d holds an instruction that subtracts a from d itself. The set-up makes a the difference"
description "between that instruction's code and the code of a jump to d, so the first process to run it turns it"
description "into a trap for the others, until its ADD restores it. Here fetch and execute are one step. The two"
description "codes are arbitrary."
description "The lecture asks whether this has every required property. It has not, since a process can starve."
source "Dekker lecture" "section 3, the closing challenge"

const N = 2
const SUB = 5
const JMP = 2
const a = SUB - JMP
integer d ← SUB

process p[i in 0..N-1]
  loop forever
    p1: non-critical section
    p2: atomic
      await d ≠ JMP
      d ← d - a
    p3: critical section
    p4: atomic
      d ← d + a
