algorithm "Self-modifying lock, with fetch and execute as two steps"
description "The self-modifying lock on a machine that fetches an instruction in one step and executes it in the"
description "next. A process can execute an instruction that is no longer in the cell. The two codes are"
description "arbitrary, and any code other than the jump runs as the subtraction."
description "On such a machine the answer to the lecture's question is no: even mutual exclusion fails."
source "Dekker lecture" "section 3, the closing challenge"

const N = 2
const SUB = 5
const JMP = 2
const a = SUB - JMP
integer d ← SUB

process p[i in 0..N-1]
  temporary fetched
  loop forever
    p1: non-critical section
    p2: fetched ← d
    p3: atomic
      if fetched = JMP
        goto p2
      else
        d ← d - a
    p4: critical section
    p5: atomic
      d ← d + a
