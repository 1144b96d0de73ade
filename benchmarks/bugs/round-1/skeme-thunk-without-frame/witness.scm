(define x 1)
(print ((lambda () (begin (define x 2) x))))
