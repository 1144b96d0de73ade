;; skeme's library. Every name here is an ordinary global variable.

;;; Other names

(define exit quit)
(define bye quit)
(define car first)
(define cdr rest)
(define write print)
(define list-null? null?)
(define list-pair? pair?)
(define list-cons cons)
(define list-first first)
(define list-car first)
(define list-rest rest)
(define list-cdr rest)
(define stream-null? null?)
(define stream-first first)
(define stream-car first)
(define the-empty-list ())
(define the-empty-stream ())

;;; Selectors

(define (caar x) (car (car x)))
(define (cadr x) (car (cdr x)))
(define (cdar x) (cdr (car x)))
(define (cddr x) (cdr (cdr x)))
(define (caaar x) (car (caar x)))
(define (caadr x) (car (cadr x)))
(define (cadar x) (car (cdar x)))
(define (caddr x) (car (cddr x)))
(define (cdaar x) (cdr (caar x)))
(define (cdadr x) (cdr (cadr x)))
(define (cddar x) (cdr (cdar x)))
(define (cdddr x) (cdr (cddr x)))
(define (caaaar x) (car (caaar x)))
(define (caaadr x) (car (caadr x)))
(define (caadar x) (car (cadar x)))
(define (caaddr x) (car (caddr x)))
(define (cadaar x) (car (cdaar x)))
(define (cadadr x) (car (cdadr x)))
(define (caddar x) (car (cddar x)))
(define (cadddr x) (car (cdddr x)))
(define (cdaaar x) (cdr (caaar x)))
(define (cdaadr x) (cdr (caadr x)))
(define (cdadar x) (cdr (cadar x)))
(define (cdaddr x) (cdr (caddr x)))
(define (cddaar x) (cdr (cdaar x)))
(define (cddadr x) (cdr (cdadr x)))
(define (cdddar x) (cdr (cddar x)))
(define (cddddr x) (cdr (cdddr x)))

;;; Functions on lists, and output

(define (not x) (if x #f #t))
(define (compose outer inner) (lambda (x) (outer (inner x))))

(define (map function items)
  (if (null? items) () (cons (function (car items)) (map function (cdr items)))))

(define (for-each function items)
  (if (null? items) () (begin (function (car items)) (for-each function (cdr items)))))

;; A symbol prints without quotes.
(define (display x) (print (if (string? x) (string->symbol x) x)))
(define writeln (lambda items (for-each display items) (newline)))
(define error (lambda items (display "ERROR: ") (for-each display items) (newline)))

;;; Conditionals and loops. Programs can see these expansions, with macro-expand. They run on
;;; every call, so they spell out selectors such as caar.

(define and (macro tests (if (null? tests) #t `(if ,(car tests) (and ,@(cdr tests)) #f))))
(define or (macro tests (if (null? tests) #f `(if ,(car tests) #t (or ,@(cdr tests))))))
(define when (macro parts `(if ,(car parts) (begin ,@(cdr parts)) ())))
(define unless (macro parts `(if ,(car parts) () (begin ,@(cdr parts)))))
(define while (macro parts `(when ,(car parts) (begin ,@(cdr parts) (while ,@parts)))))
(define until (macro parts `(begin ,@(cdr parts) (unless ,(car parts) (until ,@parts)))))

(define cond
  (macro clauses
    (if (null? clauses)
        ()
        `(if ,(car (car clauses)) (begin ,@(cdr (car clauses))) (cond ,@(cdr clauses))))))

(define set-car! (macro (name x) `(set! ,name (cons ,x (cdr ,name)))))
(define set-cdr! (macro (name x) `(set! ,name (cons (car ,name) ,x))))

;;; Local variables

(define (get-cars bindings)
  (if (null? bindings) () (cons (car (car bindings)) (get-cars (cdr bindings)))))

(define (get-cdrs bindings)
  (if (null? bindings) () (cons (car (cdr (car bindings))) (get-cdrs (cdr bindings)))))

;; (create-list n x) has x n times, and (create-list n) has n new symbols.
(define create-list
  (lambda given
    (define (fill n)
      (if (= n 0) () (cons (if (null? (cdr given)) (gensym) (cadr given)) (fill (- n 1)))))
    (fill (car given))))

(define (create-let-pairs names values)
  (if (= (length names) (length values))
      (if (null? names)
          ()
          (cons (list (car names) (car values)) (create-let-pairs (cdr names) (cdr values))))
      "length mismatch"))

(define (create-set-pairs names values)
  (define pairs (create-let-pairs names values))
  (if (string? pairs) pairs (map (lambda (pair) (cons 'set! pair)) pairs)))

(define let
  (macro parts `((lambda ,(get-cars (car parts)) ,@(cdr parts)) ,@(get-cdrs (car parts)))))

(define let*
  (macro parts
    (if (null? (car parts))
        `(let () ,@(cdr parts))
        `(let (,(caar parts)) (let* ,(cdar parts) ,@(cdr parts))))))

(define letrec
  (macro parts
    (define names (get-cars (car parts)))
    (define spares (create-list (length names)))
    (if (null? names)
        `(let () ,@(cdr parts))
        `(let ,(create-let-pairs names (create-list (length names) "na"))
           (let ,(create-let-pairs spares (get-cdrs (car parts)))
             ,@(create-set-pairs names spares)
             ,@(cdr parts))))))

;;; Numbers. Most of these answer a bad argument with a symbol.

(define (int->real x) (* x 1.0))
(define (real->int x) (if (< x 0) (ceiling x) (floor x)))
(define (abs x) (if (number? x) (if (< x 0) (- x) x) 'error))
(define (square x) (if (number? x) (* x x) 'error))
(define (inc n) (if (integer? n) (+ n 1) 'error))
(define (dec n) (if (integer? n) (- n 1) 'error))
(define (zero? x) (if (number? x) (= x 0) 'error))
(define (positive? x) (if (number? x) (> x 0) 'error))
(define (negative? x) (if (number? x) (< x 0) 'error))
(define (even? n) (if (integer? n) (zero? (modulo n 2)) 'error))
(define (odd? n) (if (integer? n) (not (zero? (modulo n 2))) 'error))

(define (power base n)
  (if (= n 0) 1 (if (< n 0) (/ 1.0 (power base (- n))) (* base (power base (- n 1))))))

(define (quotient m n)
  (if (if (integer? m) (integer? n) #f) (if (zero? n) 'error (/ m n)) 'error))

(define (remainder m n)
  (define times (quotient m n))
  (if (integer? times) (- m (* times n)) 'error))

(define (modulo m n)
  (define left (remainder m n))
  (if (if (integer? left) (positive? n) #f) (if (< left 0) (+ left n) left) 'error))

(define (gcd m n)
  (define (euclid m n) (if (zero? n) m (euclid n (modulo m n))))
  (if (and (integer? m) (integer? n) (>= m 0) (>= n 0)) (euclid m n) 'error))

(define (lcm m n)
  (define common (gcd m n))
  (if (integer? common) (if (zero? common) 0 (/ (* m n) common)) 'error))

(define total (lambda numbers (apply + numbers)))

(define average
  (lambda numbers
    (cond ((null? numbers) 'error)
          ((null? (cdr numbers)) (car numbers))
          (#t (/ (apply total numbers) (int->real (length numbers)))))))

(define maximum
  (lambda numbers
    (define (scan best others)
      (if (null? others)
          best
          (if (number? (car others))
              (scan (if (> (car others) best) (car others) best) (cdr others))
              'error)))
    (scan (car numbers) numbers)))

(define minimum
  (lambda numbers
    (define (scan best others)
      (if (null? others)
          best
          (if (number? (car others))
              (scan (if (< (car others) best) (car others) best) (cdr others))
              'error)))
    (scan (car numbers) numbers)))

(define max maximum)
(define min minimum)

(define (prime? n)
  (define (no-factor-from k)
    (if (> (square k) n) #t (if (zero? (remainder n k)) #f (no-factor-from (+ k 1)))))
  (if (and (integer? n) (positive? n))
      (if (= n 1) 'one-divides-everything (no-factor-from 2))
      'error))

(define (factorial n)
  (define (up-to k) (if (< k 2) 1 (* k (up-to (- k 1)))))
  (if (integer? n) (if (< n 0) 'negative (up-to n)) 'non-integer))

(define (fibonacci n)
  (define (step k this next) (if (= k 0) this (step (- k 1) next (+ this next))))
  (if (integer? n) (if (< n 0) 'negative (step n 1 1)) 'non-integer))

;;; Streams

(define stream-cons (macro (head tail) `(cons ,head (delay ,tail))))
(define stream-rest (macro (s) `(force (rest ,s))))
(define stream-cdr stream-rest)
(define stream
  (macro items (if (null? items) () `(stream-cons ,(car items) (stream ,@(cdr items))))))
(define (stream-pair? x) (if (pair? x) (promise? (cdr x)) #f))

(define (quote-it x) (list 'quote x))
(define list->stream (macro (items) `(apply stream (map quote-it ,items))))
(define (stream->list s) (if (null? s) () (list-cons (stream-car s) (stream->list (stream-cdr s)))))

(define (stream-ref s n)
  (if (< n 0) 'error (if (= n 0) (stream-car s) (stream-ref (stream-cdr s) (- n 1)))))

;; An item that is absent ends in adding 1 to the symbol error, which is a fault.
(define (list-index items x)
  (if (list-null? items)
      'error
      (if (eqv? (list-car items) x) 0 (+ (list-index (list-cdr items) x) 1))))

(define (stream-index s x)
  (if (stream-null? s)
      'error
      (if (eqv? (stream-car s) x) 0 (+ (stream-index (stream-cdr s) x) 1))))

(define const-next (macro (x) `(stream-cons ,x (const-next ,x))))
(define alt-next (macro (n) `(stream-cons ,n (alt-next ,(- n)))))
(define integers-starting-from (macro (n) `(stream-cons ,n (integers-starting-from ,(+ n 1)))))
(define fib-next (macro (m n) `(stream-cons ,m (fib-next ,n (+ ,m ,n)))))

(define ones (const-next 1))
(define twos (const-next 2))
(define threes (const-next 3))
(define nats (integers-starting-from 1))
(define alts (alt-next 1))
(define fibs (fib-next 1 1))
(define recursive-ones (stream-cons 1 recursive-ones))
