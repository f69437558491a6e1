algorithm "The critical section problem, with no protocol"
description "The frame that every solution fills in, with its preprotocol and postprotocol left empty. Nothing"
description "keeps the processes apart."
source "Ben-Ari" "Algorithm 3.1"
source "Ben-Ari's slides" "Algorithm 3.1"
source "Kelliher" "Model"
source "Dekker lecture" "section 2.2, General structure"

process p
  loop forever
    p1: non-critical section
    p2: critical section

process q
  loop forever
    q1: non-critical section
    q2: critical section
