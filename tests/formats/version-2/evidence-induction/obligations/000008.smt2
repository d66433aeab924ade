(set-info :smt-lib-version 2.6)
; about 8597a061c7c6ea7dab10ac3d21c1400f9965fe5aa8e4520ba13b6d5d97b29ad9
(set-logic QF_LRA)
(declare-const n1 Real)
(assert (or (>= n1 0.0) (<= n1 (- 1.0))))
(assert (>= n1 0.0))
(assert false)
(check-sat)
