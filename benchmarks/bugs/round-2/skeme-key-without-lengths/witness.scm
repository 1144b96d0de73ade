(define inside (macro (a b) `(list (list ,a ,b))))
(define beside (macro (a b) `(list (list ,a) ,b)))
(print (inside 1 2))
(print (beside 1 2))
