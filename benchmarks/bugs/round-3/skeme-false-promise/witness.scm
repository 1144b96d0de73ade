(define p (delay (begin (print "testing") (> 1 2))))
(force p)
(force p)
