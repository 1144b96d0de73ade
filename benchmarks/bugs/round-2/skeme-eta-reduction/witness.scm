(define (f x) 1)
(define (g x) (f x))
(set! f (lambda (x) 2))
(print (g 0))
