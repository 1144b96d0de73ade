;; The sieve of Eratosthenes on an endless stream. Each promise keeps the frame that made it.
(define (from n) (stream-cons n (from (+ n 1))))

(define (without-multiples p s)
  (if (zero? (remainder (stream-car s) p))
      (without-multiples p (stream-cdr s))
      (stream-cons (stream-car s) (without-multiples p (stream-cdr s)))))

(define (sieve s)
  (stream-cons (stream-car s) (sieve (without-multiples (stream-car s) (stream-cdr s)))))

(define (take s n) (if (= n 0) '() (cons (stream-car s) (take (stream-cdr s) (- n 1)))))

(writeln (take (sieve (from 2)) 10))
