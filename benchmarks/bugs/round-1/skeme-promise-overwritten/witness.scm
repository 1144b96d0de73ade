(define again #t)
(define p (delay (if again (begin (set! again #f) (+ 1 (force p))) 1)))
(print (force p))
