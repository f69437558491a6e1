algorithm "Fourth attempt with a delay"
description "The fourth attempt as one indexed body, with a pause while the flag is down. The pause is one more"
description "step, and nothing is assumed about its length, so it cures nothing."
source "Kelliher" "Try 4"
claim "Kelliher" mutual-exclusion holds
claim "Kelliher" progress violated
claim "Kelliher" starvation-freedom violated as "bounded waiting"
claim "Kelliher" livelock-freedom violated as "dance"

boolean flag[0..1] ← false

process p[i in 0..1]
  loop forever
    p1: non-critical section
    p2: flag[i] ← true
    p3: while flag[1 - i]
      p4: flag[i] ← false
      p5: skip "delay"
      p6: flag[i] ← true
    p7: critical section
    p8: flag[i] ← false
