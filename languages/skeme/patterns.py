"""The shapes of generated programs, written in skeme.

A name in capitals is a hole. One of `SORTS` takes a phrase of that sort, and T one of whatever sort
is being made, so that a pattern for T fits anywhere. X, Y and Z take three different integer
variables. N is an integer, K one from 0 to 3, R a real, C a character and S a string. J is
1 or 2, and W a string of two letters, so that parts of lists and strings repeat. G is an
integer as large as a machine word or half of one. `(MANY p)`
stands for a few instances of p, or for very many. A feature has patterns for some sorts, and each
program stresses some features.
"""

# Each sort, with its leaves. A LIST holds integers, and a FUN takes one and gives one. A THUNK
# takes nothing and gives an integer. A TAIL is the next round of the loop SELF, which has the
# parameters n, an integer variable and acc, a list of thunks. A PART is an item in a template.
SORTS = {
    "INT": "X X X N K",
    "BOOL": "#t #f (< X Y)",
    "LIST": "'() '(N K) '(J J J) (list X Y) xs",
    "FUN": "- abs f g",
    "STR": "S S W",
    "CHAR": "C",
    "THUNK": "(lambda () X)",
    "TAIL": """(SELF (- n 1) X acc) (SELF (- n 1) (+ X n) acc)
        (SELF (- n 1) (+ X 1) (cons (lambda () (+ n X)) acc))""",
    "ANY": "X 'word #f K #t S '()",
    "DO": "(set! X (+ Y 1)) (write X)",
    "PART": "u K () ,X ,@(list X Y)",
}

TOTAL = "(apply + (cons X (map (lambda (t) (t)) acc)))"

STANDARD_DEFINITIONS = {
    "xs": "(define xs LIST)",
    "f": "(define (f X) DO INT)  (define f (lambda (X) INT))",
    "p": "(define p (delay (begin DO INT)))  (define p (let ((X INT)) (delay (+ X INT))))",
    "kept": "(define kept (list THUNK))",
    "loop": f"""(define (loop n X acc) (if (< n 1) {TOTAL} TAIL))
            (define loop (lambda (n X acc) (if (> n 0) TAIL {TOTAL})))""",
    "g": """(define (g X) INT)
            (define g (let ((X INT)) (lambda (Y) (set! X (+ X Y)) (+ X INT))))""",
}
DIALECT_DEFINITIONS = {
    "m": """(define m (macro (u) `(+ ,u ,X ,u)))
            (define m (macro (u) (set! X (+ X 1)) (list '- u X)))
            (define m (let ((X INT)) (macro u `(let ((Y ,X)) ,@u))))""",
}
GLOBALS = (*STANDARD_DEFINITIONS, *DIALECT_DEFINITIONS)

SHOW = "(write INT) (write INT) (write ANY) (write ANY) (write ANY) (write LIST) (begin DO DO)"
RESULTS = "(write (map (lambda (t) (t)) kept)) (write (list a b c))"
LONG_LOOP = """((lambda () (define (go n X acc) (if (< n 1) X TAIL)) (write (go ROUNDS K '()))))
    ((lambda () (define (go n X acc) (if (< n 1) X (on n X acc))) (define (on n X acc) TAIL)
        (write (go ROUNDS K '()))))"""

ARITHMETIC = {
    "INT": """(+ INT INT) (- INT INT) (* INT K) (- INT) (+ INT INT INT) (- INT INT INT) (abs INT)
        (quotient INT (+ K 1)) (remainder INT -7) (modulo INT (+ K 2)) (max INT INT) (min INT INT X)
        (gcd (abs INT) K) (lcm K (abs INT)) (* X N) (* G G) (+ G G) (- G G)""",
    "BOOL": """(< INT INT) (= INT INT) (>= INT INT X) (<= K K K) (> K K) (even? INT) (odd? INT)
        (<= X X) (>= X X) (< X X) (zero? INT) (positive? INT) (negative? INT) (eqv? INT INT)""",
    "ANY": "INT BOOL BOOL",
}
CONDITIONALS = {
    "INT": """(if BOOL INT INT) (if ANY INT INT) (cond (BOOL INT) (BOOL DO INT) (else INT))
        (begin DO INT)""",
    "BOOL": "(and BOOL BOOL) (or BOOL BOOL) (not ANY)",
    "DO": "(if BOOL DO) (when BOOL DO DO) (unless BOOL DO) (write ANY) (newline)",
}
CLOSURES = {
    "INT": """(FUN INT) (FUN INT) (f INT) (g INT) ((lambda (X Y) INT) INT INT)
        (let ((X INT) (Y INT)) DO INT) (let* ((X INT) (Y INT)) INT) (let ((f FUN)) (f INT))
        (let ((h (let ((X INT)) (lambda () (set! X (+ X 1)) X)))) (h) (+ (h) X))
        (((lambda (X) (lambda (Y) (- X INT))) INT) INT)
        ((lambda () (define (h i) (if (< i 1) INT (+ i (h (- i 1))))) (h K)))
        (letrec ((h (lambda (i X) (if (< i 1) X (h (- i 1) INT))))) (h K INT))
        (let ((f FUN)) (let ((h FUN)) (write (h K)) (set! f (lambda (X) N)) (h INT)))
        (let ((f (lambda (X) INT))) (let ((h (lambda (Y) (f Y)))) (set! f abs) (h INT)))""",
    "FUN": """(lambda (X) (f X)) (lambda (X) INT) (lambda (X) DO INT) (if BOOL FUN FUN)
        (let ((X INT)) FUN)""",
    "LIST": "((lambda xs xs) INT INT)",
    "DO": """(set! X INT) (set! X INT) (set! xs LIST) (for-each (lambda (X) DO) LIST)
        (set! f (lambda (X) (+ X K)))""",
}
LISTS = {
    "INT": """(length LIST) (car (cons INT LIST)) (apply + LIST) (cadr (list INT INT))
        (list-ref (append LIST '(1 2 3 4)) K) (apply FUN (list INT))""",
    "LIST": """(cons INT LIST) (list INT INT) (append LIST LIST) (reverse LIST) (map FUN LIST)
        (cdr (cons INT LIST)) (list-copy LIST) `(K ,INT ,@LIST) `(,@LIST ,INT ,@LIST K)""",
    "BOOL": "(null? LIST) (equal? LIST LIST) (list? ANY) (symbol? ANY) (boolean? ANY)",
    "ANY": """LIST (memv K LIST) (member (list K) '((0) (1) 2)) (member `(,J) '((1) (2)))
        (assv K '((1 u) (2 v)))
        (assoc S (list (list S K))) `(u (,ANY v) ,@LIST () (,@LIST)) `,ANY `word '(u (K) S)
        `(PART) `(PART PART) `(u (PART)) `((MANY PART))""",
    "PART": "(PART) (u PART) (PART PART) ,INT ,@LIST S",
}
STRINGS = {
    "INT": "(string-length STR)",
    "STR": """(string-append STR STR) (string CHAR CHAR) (make-string K CHAR) (string-copy STR)
        (substring (string-append STR "wxyz") K 3) (list->string (list CHAR CHAR))
        (symbol->string 'word) (string-reverse STR)""",
    "CHAR": """(char-upcase CHAR) (char-downcase CHAR) (string-ref (string-append STR "wxyz") K)""",
    "BOOL": """(string<? STR STR) (string=? STR STR) (string>=? STR STR) (char<? CHAR CHAR)
        (char=? CHAR CHAR) (char-alphabetic? CHAR) (char-numeric? CHAR) (char-upper-case? CHAR)
        (char-lower-case? CHAR) (string? ANY) (char? ANY)""",
    "ANY": "STR STR CHAR (string->list STR)",
}
PROMISES = {
    "INT": """(force p) (force (delay INT)) (let ((X INT)) (force p))
        (let ((q (delay (begin DO INT)))) DO (+ (force q) (force q)))
        (force ((lambda (X) (delay (+ X INT))) INT))""",
}
# Closures that outlive the round or the call that made them.
LOOPS = {
    "INT": f"""(loop K INT '()) (loop 3 K (list THUNK)) (THUNK)
        (letrec ((go (lambda (n X acc) (if (< n 1) {TOTAL} TAIL)))) (go K INT '()))
        ((lambda () (define (go n X acc) (if (= n 0) {TOTAL} TAIL)) (go 3 INT '())))
        ((lambda () (define (go n X Y) (if (< n 1) (- X Y) (go (- n 1) Y X))) (go K INT INT)))
        ((lambda () (define (go n X acc) (if (< n 1) (apply + (map force acc))
            (go (- n 1) INT (cons (delay (+ n INT)) acc)))) (go 3 K '())))
        (let ((X INT)) (let ((t THUNK) (u (lambda (Y) (set! X (+ X 1))))) (u K) (+ (t) X)))""",
    "TAIL": "(SELF (- n 1) INT acc) (SELF (- n 1) INT (cons THUNK acc))",
    "THUNK": "(lambda () INT) (lambda () DO INT) (lambda () (set! X (+ X 1)) X)",
    "DO": "(set! kept (cons THUNK kept)) (set! kept (cons THUNK kept))",
}
# In each of these T is in tail position.
CONTEXTS = {
    "T": """(begin DO T) (begin T) (if BOOL T T) (if #t T) (if #f K T) (if (not BOOL) T T)
        (cond (BOOL T) (else T)) (when #t DO T) (unless #f T) (let ((X INT)) T) (let () T)
        (let* ((X INT) (Y X)) T) ((lambda () T)) ((lambda (X) T) Y) ((lambda (X Y) T) Y X)
        (apply (lambda (X) T) (list INT))""",
}
DETOURS = {
    "T": """(car (list T (MANY INT))) (force (delay T)) ((lambda (v) DO v) T)
        (begin (MANY DO) T) ((lambda v (car v)) T (MANY K)) (((lambda (v) (lambda () v)) T))
        ((lambda (t) (t) DO (t)) (lambda () T))""",
    "INT": """(+ (MANY INT)) (length (list (MANY ANY))) (* INT 0) (* 1 INT) (- INT 0) (- 0 INT)
        (+ X (begin (set! X INT) K) X) ((lambda (X Y) (- X Y)) Z (begin (set! Z INT) Z))""",
    "LIST": "(list (MANY INT)) '((MANY N)) `((MANY ,INT))",
}
STANDARD = (ARITHMETIC, CONDITIONALS, CLOSURES, LISTS, STRINGS, PROMISES, LOOPS, CONTEXTS, DETOURS)

DEFINITIONS = {
    # The same code runs twice, and a name that it uses has another meaning the second time.
    "T": """((lambda () (define (t) (write X) T) (t) (define X INT) (t)))
        ((lambda (h) (h #f) (h #t) (h #f)) (lambda (v) (if v (define X K)) (write X) T))""",
    "INT": """(let ((f FUN)) (f (begin (set! f (lambda (X) N)) INT)))
        (set! X INT) ((lambda () (define X INT) DO INT)) ((lambda (X X) X) INT INT)
        ((lambda (X) (define X INT) X) INT)
        ((lambda () (if BOOL (define X INT)) (set! X INT) X))""",
    "ANY": """(define X INT) (if BOOL ANY) (begin) ((lambda ())) (cond (BOOL) (BOOL ANY))
        ((lambda () (define (h) INT) (list (define (h) INT) (h))))
        ((lambda () (list (define h ANY) (define h ANY) h)))
        ((lambda (X Y) (environment)) INT INT)""",
    "DO": """(define X INT) (let ((i K)) (while (> i 0) DO (set! i (- i 1))))
        ((lambda (i) (until (< i 1) (set! i (- i 1)) DO)) K)""",
}
MACROS = {
    "INT": """(m INT) (m INT) ((macro (u v) (list '- v u)) INT INT) ((macro () DO 'X))
        ((macro u (cons '+ u)) INT INT) ((macro (u) `((lambda (X) ,u) K)) INT)
        ((lambda (h) (+ (h) (h))) (macro () (set! X (+ X 1))))
        ((macro (u v) `(+ (- ,u ,v) (* ,u K))) X Y)""",
    "ANY": """(macro-expand (m INT)) (macro-expand (let ((X K)) Y)) ((macro (u u) u) ANY ANY)
        (macro-expand ((macro (u v) DO (list v u)) X (Y))) `(u `(v ,ANY)) `(unquote X Y)
        `(u (unquote-splicing) (unquote)) ((macro (u v) `(list (list ,u) ,v)) X K)""",
}
# Where a special form's name is rebound, only leaves may follow: other phrases would use it.
REBINDING = {
    "INT": """((lambda (if) (if X Y K)) +) (let ((quote -)) 'X) ((lambda (h) (h BOOL INT INT)) if)
        ((lambda (when) (when X K)) -) ((lambda (define) (define X K) X) set!)
        (((lambda (h) (h (X) INT)) lambda) INT) ((lambda (lambda) (lambda X Y)) begin)
        ((lambda (+) (+ X Y)) (macro (u v) v))
        ((lambda (h) (set! if +) (set! X (+ (if K K K))) (set! if h) X) if)""",
    "ANY": """(map (lambda (h) (h ANY ANY)) (list list if and begin))
        ((if BOOL quote list) (+ X K)) ((lambda (begin) (begin X Y)) or)
        (map (lambda (h) (list (lambda? h) (macro? h) h)) (list FUN let if eval car))
        (list (eqv? max maximum) (eqv? max min))""",
}
EVALUATION = {
    "INT": """(eval 'INT) (eval (list FUN 'INT)) ((lambda (X) (eval '(set! X INT)) X) INT)
        ((lambda () (eval '(define X INT)) X)) (apply if (list BOOL 'INT INT)) (apply eval '(X))
        (apply apply (list + LIST)) (apply m '(X)) (apply (lambda (X Y) (- X Y)) (list INT INT))""",
    "ANY": """(apply list '(X (+ Y K))) (apply and '(BOOL BOOL)) (map eval '(1 1.0 #t "u" 'u X))
        (map eval '((list (list) X) (list (list X)) (list list X) (list (list X) K)))
        (list (eval (cons 1 2)) (apply quote '(u)) (eval '()))
        (eval (append '(begin) (string->list (make-string 210)) '(ANY)))
        (car (eval (list 'quasiquote (cons '(u (unquote X)) (string->list (make-string 99))))))
        ((lambda (X) (list (load "<sample>") X)) INT) (load "<sample>")""",
}
STREAMS = {
    "INT": """(stream-ref nats K) (stream-ref fibs K) (stream-car (stream-cdr (stream INT INT)))
        ((lambda (i) (define q (delay (if (< (set! i (+ i 1)) 3) (+ (force q) 10) i))) (force q))
         K)""",
    "LIST": "(stream->list (list->stream LIST))",
    "ANY": """(force '()) (promise-forced? p) (promise-forced? (rest nats))
        ((lambda (q) (list (promise-forced? q) (force q) (force q) (promise-value q))) (delay ANY))
        ((lambda (q) (force q) (force q)) (delay (begin DO #f)))""",
}
ODDITIES = {
    "ANY": """(cons ANY INT) (/ INT (+ R 1)) (* R INT) (sqrt R) (gensym) (random 100) (read)
        (average INT INT) (power 2 (- K 2)) (inc ANY) (or ANY ANY)""",
    "DO": "(writeln ANY STR) (begin (set! xs (cons K xs)) (set-car! xs INT))",
}
LATE_CONTEXTS = {
    "T": """(eval 'T) ((macro () 'T)) ((macro (u) u) T) (apply if (list #t 'T K)) (if '() T K)
        (apply begin '(DO T)) ((lambda (h) (h #f K T)) if) ((lambda () (define X INT) T))""",
    "TAIL": "(apply SELF (list (- n 1) INT acc)) (eval (list SELF (- n 1) INT 'acc))",
}
PRIMITIVES = {
    "INT": """(first (cons INT LIST)) (first (list INT ANY)) (floor (/ K (+ R 1))) (ceiling R)
        (floor (- R)) (/ INT (- -1 K)) (/ INT 2) (char->integer #\\1) (* INT) (+ INT) (+) (*)""",
    "LIST": """(rest (cons INT LIST)) (rest (list K INT)) (append LIST) (append)
        (append LIST '() LIST) (sublist (append LIST '(1 2 3 4)) K 3)""",
    "STR": "(make-string K) (symbol->string (string->symbol STR))",
    "CHAR": "(integer->char K)",
    "BOOL": """(eq? ANY ANY) (eqv? ANY ANY) (equal? ANY ANY) (= K K K) (< K K K) (> INT K K)
        (= K (* K 1.0)) (substring? STR STR) (palindrome? STR) (sublist? LIST LIST)
        (string>? STR STR) (string<=? STR STR) (char>? CHAR CHAR) (char<=? CHAR CHAR)
        (char>=? CHAR CHAR) (char-whitespace? CHAR)
        ((lambda (v) (sublist? v (append '((MANY J)) v))) '(J J J)) (sublist? '(J J) '(J J J J))
        ((lambda (v) (substring? v (string-append W v))) W) (substring? W W)""",
    "ANY": """((lambda (v) (list (integer? v) (real? v) (number? v) (pair? v) (atom? v) (null? v)
            (alist? v) (promise? v) (procedure? v) (primitive? v) (special-form? v))) ANY)
        ((lambda (v) (list (eq? v v) (eqv? v v) (equal? v v))) ANY) (list K (* K 1.0) 1.0 0.0 BOOL)
        (memq 'u '(K u v)) (assq 'v '((u K) (v K))) (list (sin R) (cos K) (tan R) (exp K))
        (log (+ R 1)) (- R INT) (+ INT 0.0) (- 0.0) (/ (+ K 1)) (rest (cons K K)) FUN
        (equal? LIST (list-copy LIST)) (equal? '(K (K)) '(K (K)))""",
}
DIALECT = (
    *(DEFINITIONS, MACROS, REBINDING, EVALUATION, STREAMS, ODDITIES),
    *(LATE_CONTEXTS, PRIMITIVES, PRIMITIVES),
)
TAIL_CONTEXTS = (CONTEXTS, LATE_CONTEXTS)

# Any built-in NAME can be given a WRAPPER, which prints a mark and then does what NAME did. BODY
# keeps its meaning, and the marks show whether each call went to the name's current value.
FUNCTION_WRAPPER = """((lambda (old print apply) (lambda v (print 0) (apply old v)))
    NAME print apply)"""
MACRO_WRAPPER = "((lambda (old print cons) (macro v (print 0) (cons old v))) NAME print cons)"
WRAPPINGS = """((lambda (NAME) BODY) WRAPPER) (let ((NAME WRAPPER)) BODY)
    ((lambda (X NAME) ((lambda () BODY))) K WRAPPER)
    ((lambda (w) (define NAME w) BODY) WRAPPER) ((lambda (w) (if #t (define NAME w)) BODY) WRAPPER)
    ((lambda (w) (eval (list 'define 'NAME 'w)) BODY) WRAPPER)
    ((lambda (w) (set! NAME WRAPPER) ((lambda (v) (set! NAME w) v) BODY)) NAME)
    ((lambda (w t) (t) (set! NAME WRAPPER) ((lambda (v) (set! NAME w) v) (t))) NAME
        (lambda () BODY))
"""
GLOBAL_WRAPPING = "(set! saved NAME) (set! NAME WRAPPER) BODY (set! NAME saved)"

QUITS = "(quit)  (write (list DO (apply exit '())))"
# One for each check that the two sides make separately.
CHECKS = """
    (write nowhere) (set! nowhere (write INT)) ('car '(K)) (apply 'list LIST) (apply + INT)
    ((lambda (X) X) INT (write K)) (force '() K) (apply + '() K) (force INT) (macro-expand (car X))
    (write `(,@INT ,(write K))) (write `,@LIST) (if (write K) K K K) (lambda (X K) K) (macro K K)
    (define (h K) K)
"""
FAULTS = f"""{4 * CHECKS}
    (INT (write K)) ((lambda (X) X)) ((macro (u) u)) ((macro () K) K) (eval) (apply if INT)
    (macro-expand X) (if (write K)) (quote) (lambda) (define h) (set! K K) (delay K K) (car '())
    (/ INT 0) (load "no such file")
"""
