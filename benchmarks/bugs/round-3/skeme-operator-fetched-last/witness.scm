(define (f x) 1)
(define (switch) (set! f (lambda (x) 2)))
(print (f (switch)))
