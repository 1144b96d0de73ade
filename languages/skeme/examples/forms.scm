;; One call site is a function call, then a special form, then a macro call.
(define (try operator) (operator (print #f) (print 1)))
(for-each (lambda (operator) (writeln " gives " (try operator))) (list list if or))

(define swap! (macro (x y) `(let ((old ,x)) (set! ,x ,y) (set! ,y old))))
(writeln (macro-expand (swap! left right)))
(writeln (let ((left 1) (right 2)) (swap! left right) (eval '(list left right))))
