;; The model in stlc/ once more, in PLT Redex, with terms from Redex's own generator for judgments.
;;
;;   racket stlc.rkt SECONDS
;;
;; For each of up to five counterexamples it prints the terms and the processor milliseconds since
;; the one before.
#lang racket

(require redex/reduction-semantics)

(define-language L
  (M N ::= x c (fun (x s) M) (M N))
  (c ::= natural plus cons nil hd tl)
  (s t ::= int list (s -> t))
  (G ::= none (x s G))
  (v ::= c (fun (x s) M) (plus v) (cons v) ((cons v) v))
  (E ::= hole (E M) (v E))
  (x y ::= variable-not-otherwise-mentioned))

(define-metafunction L
  [(lookup (x s G) x) s]
  [(lookup (y s G) x) (lookup G x)]
  [(lookup none x) #f])

(define-metafunction L
  [(constant natural) int]
  [(constant plus) (int -> (int -> int))]
  [(constant cons) (int -> (list -> list))]
  [(constant nil) list]
  [(constant hd) (list -> int)]
  [(constant tl) (list -> list)])

(define-judgment-form L
  #:mode (typed I I O)
  [(where t (constant c)) --- (typed G c t)]
  [(where t (lookup G x)) --- (typed G x t)]
  [(typed (x s G) M t) --- (typed G (fun (x s) M) (s -> t))]
  [(typed G M (s -> t)) (typed G N s) --- (typed G (M N) t)])

;; Only closed values are put in, so nothing can be captured.
(define-metafunction L
  [(put x x v) v]
  [(put (fun (x s) M) x v) (fun (x s) M)]
  [(put (fun (y s) M) x v) (fun (y s) (put M x v))]
  [(put (M N) x v) ((put M x v) (put N x v))]
  [(put M x v) M])

(define step
  (reduction-relation L
    (--> (in-hole E ((fun (x s) M) v)) (in-hole E (put M x v)))
    (--> (in-hole E ((plus natural_1) natural_2))
         (in-hole E ,(+ (term natural_1) (term natural_2))))
    (--> (in-hole E (hd ((cons v_1) v_2))) (in-hole E v_1))
    (--> (in-hole E (tl ((cons v_1) v_2))) (in-hole E v_2))
    (--> (in-hole E (hd nil)) "error")
    (--> (in-hole E (tl nil)) "error")))

(define (types M) (judgment-holds (typed none ,M t) t))

(define (sound? M)
  (define next (apply-reduction-relation step M))
  (or (null? (types M))
      (and (or (redex-match? L v M) (pair? next))
           (for/and ([N next]) (or (equal? N "error") (equal? (types N) (types M)))))))

(define deadline
  (+ (current-process-milliseconds)
     (* 1000 (string->number (vector-ref (current-command-line-arguments) 0)))))

(random-seed 1)
(let loop ([tried 0] [since 0] [began (current-process-milliseconds)] [finds 0])
  (cond
    [(or (= finds 5) (> (current-process-milliseconds) deadline)) (printf "tried ~a\n" tried)]
    [else
     (match (generate-term L #:satisfying (typed none M t) 5)
       [`(typed none ,(? (negate sound?)) ,_)
        (printf "found ~a ~a\n" (add1 since) (- (current-process-milliseconds) began))
        (loop (add1 tried) 0 (current-process-milliseconds) (add1 finds))]
       [#f (loop tried since began finds)]
       [_ (loop (add1 tried) (add1 since) began finds)])]))
