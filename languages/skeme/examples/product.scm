(define (product-to n so-far)
  (if (= n 0) so-far (product-to (- n 1) (* n so-far))))
(print (product-to (read) 1))
(newline)
