(define x 1)
(define (evaluator x) (lambda (form) (eval form)))
(print ((evaluator 2) 'x))
