; The integer identities that egg uses as rewrites, each from left to right. A test has Z3 prove
; every one. The laws of a commutative ring need no rewrites to settle comparisons, because the
; e-graph keeps each class's polynomial normal form; those below give extraction shorter terms.
;
; The only side condition allowed is that a divisor on the left is not zero. A program diverges
; before it builds such a quotient, so the condition holds wherever the left side matches.

(define-fun add-commutes ((a Int) (b Int)) Bool
  (= (+ a b) (+ b a)))
(define-fun mul-commutes ((a Int) (b Int)) Bool
  (= (* a b) (* b a)))
(define-fun factor-sum ((a Int) (b Int) (c Int)) Bool
  (= (+ (* a b) (* a c)) (* a (+ b c))))
(define-fun factor-difference ((a Int) (b Int) (c Int)) Bool
  (= (- (* a b) (* a c)) (* a (- b c))))

(define-fun div-self ((a Int)) Bool
  (=> (distinct a 0) (= (div a a) 1)))
(define-fun mod-self ((a Int)) Bool
  (=> (distinct a 0) (= (mod a a) 0)))
(define-fun div-zero ((a Int)) Bool
  (=> (distinct a 0) (= (div 0 a) 0)))
(define-fun mod-zero ((a Int)) Bool
  (=> (distinct a 0) (= (mod 0 a) 0)))
(define-fun div-multiple ((a Int) (b Int)) Bool
  (=> (distinct b 0) (= (div (* a b) b) a)))
(define-fun remainder ((a Int) (b Int)) Bool
  (=> (distinct b 0) (= (mod a b) (- a (* b (div a b))))))
(define-fun mod-twice ((a Int) (b Int)) Bool
  (=> (distinct b 0) (= (mod (mod a b) b) (mod a b))))
(define-fun quotient-times-divisor ((a Int) (b Int)) Bool
  (=> (distinct b 0) (= (* b (div a b)) (- a (mod a b)))))
