algorithm "First attempt"
description "The processes take turns: one shared variable says who may enter next, and each hands it over on"
description "leaving. A process that stays in its non-critical section keeps the turn."
source "Ben-Ari" "Algorithms 3.2 and 3.5"
source "Ben-Ari's slides" "Algorithms 3.2 and 3.5"
source "Kelliher" "Try 1, as one body that waits for turn = i"
source "Dekker lecture" "first attempt, as one body that waits for turn = id"
claim "Ben-Ari" mutual-exclusion holds
claim "Ben-Ari" deadlock-freedom holds
claim "Ben-Ari" starvation-freedom violated
claim "Kelliher" mutual-exclusion holds
claim "Kelliher" progress violated
claim "Kelliher" starvation-freedom violated as "bounded waiting"
claim "Dekker lecture" mutual-exclusion holds
claim "Dekker lecture" deadlock-freedom holds
claim "Dekker lecture" starvation-freedom holds as "no starvation" under ncs progress
  note "The lecture's loop has no non-critical section to stay in. It counts a process that stops under loose connection instead."
claim "Dekker lecture" loose-connection violated

integer turn ← 1

process p
  loop forever
    p1: non-critical section
    p2: await turn = 1
    p3: critical section
    p4: turn ← 2

process q
  loop forever
    q1: non-critical section
    q2: await turn = 2
    q3: critical section
    q4: turn ← 1
