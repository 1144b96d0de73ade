(define xs (list 1 2))
(print `(a (b ,@xs)))
