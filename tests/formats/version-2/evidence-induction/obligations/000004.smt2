(set-info :smt-lib-version 2.6)
; about 9e16a985f32ddd8c16695909766acfb4241f4006f6972b69ba2d072e74a37602
(set-logic QF_LIRA)
(declare-const n1 Int)
(declare-const x2 Real)
(assert (>= x2 0.0))
(assert (and (not (>= (+ (to_real n1) (* (- 1.0) x2)) 1.0)) (not (<= (+ (to_real n1) (* (- 1.0) x2)) (- 1.0)))))
(assert (or (not (>= n1 0)) (and (and (>= x2 0.0) (<= x2 0.0)) (not (and (>= n1 0) (not (>= n1 1)))))))
(check-sat)
