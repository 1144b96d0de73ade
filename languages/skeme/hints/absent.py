"""The names of standard Scheme that skeme lacks, and the calls that it takes in another way."""

from __future__ import annotations

from languages.skeme.hints.spelling import MACROS, VECTORS

# What to write in the place of some names. A hint begins "skeme has no NAME".
_INSTEAD = {
    "do": "loop with (while test form...), or with a function that calls itself",
    "case": "write (cond ((memv key '(1 2)) ...) (else ...))",
    "letrec*": "write a define for each name, at the start of the body",
    "case-lambda": "write (lambda args ...), and test (length args)",
    "define-macro defmacro": "write (define name (macro (x) ...))",
    "call/cc call-with-current-continuation call/ec let/cc dynamic-wind": (
        "to leave a loop early, return from a function that calls itself, or test a flag in while"
    ),
    "values call-with-values let-values let*-values define-values receive": (
        "return a list, and take it apart with car and cadr"
    ),
    "define-record-type define-structure define-struct struct": (
        "use a list that begins with a tag, such as (list 'point x y)"
    ),
    "guard raise raise-continuable with-exception-handler assert": (
        "a fault cannot be caught, so return a special value, or call error and then (quit)"
    ),
    "parameterize make-parameter fluid-let": "assign a variable with set!, and restore it",
    "import require use-modules define-library include": (
        'the whole library is there already, and (load "file") runs another file'
    ),
    "interaction-environment scheme-report-environment system-global-environment": (
        "write (eval form), which runs in its caller's frame"
    ),
    "cons-stream": "write (stream-cons head tail)",
    "make-promise": "write (delay value)",
    "delay-force": "write (delay (force promise))",
    "stream-nil empty-stream null empty": "write '()",
    "stream-head stream-tail stream-map stream-filter": (
        "define it with stream-cons, stream-car and stream-cdr"
    ),
    "expt": "write (power base n) for an integer n, or else (exp (* y (log x)))",
    "exact->inexact inexact": "write (int->real n)",
    "inexact->exact exact truncate": "write (real->int x), which truncates",
    "round": "write (floor (+ x 0.5)), which rounds a half up",
    "exact? exact-integer?": "write (integer? x)",
    "inexact?": "write (real? x)",
    "rational? complex? numerator denominator": "numbers are integers or reals: see number?",
    "exact-integer-sqrt": "write (floor (sqrt n))",
    "asin acos atan": "compute it from sin, cos and tan, or by a series",
    "add1": "write (inc n)",
    "sub1": "write (dec n)",
    "truncate-quotient floor-quotient": "write (quotient m n), which truncates",
    "truncate-remainder": "write (remainder m n)",
    "floor-remainder mod %": "write (modulo m n)",
    "number->string": "print a number with (display n), or convert each digit with integer->char",
    "string->number": "take a number from the input with (read), or each digit with char->integer",
    "boolean=? symbol=?": "write (eq? a b)",
    "second": "write (cadr items)",
    "third": "write (caddr items)",
    "last last-pair": "the last item is (car (reverse items))",
    "list-tail drop": "write (sublist items k (length items))",
    "list-head take": "write (sublist items 0 k)",
    "make-list": "write (create-list n item)",
    "append! reverse! list-set!": "lists never change, so set! a variable to a new one",
    "filter remove delete": (
        "define it, or write (apply append (map (lambda (x) (if (keep? x) (list x) '())) items))"
    ),
    "append-map": "write (apply append (map f items))",
    "reduce fold fold-left fold-right foldl foldr any every find iota sort list-sort": (
        "define it as a function that calls itself, with null?, car, cdr and cons"
    ),
    "make-hash-table make-hash hash-table-ref hash-table-set! hash-ref hash-set!": (
        "keep a list of entries, and look in it with (assoc key entries)"
    ),
    "string-set! string-fill! string-copy!": (
        "strings never change, so make a new one with substring and string-append"
    ),
    "string-upcase": "write (list->string (map char-upcase (string->list text)))",
    "string-downcase": "write (list->string (map char-downcase (string->list text)))",
    "string-map string-for-each": "use map or for-each on (string->list text)",
    "string-null?": 'write (string=? text "")',
    "string-contains string-search-forward": "(substring? part whole) says whether it occurs",
    "char-foldcase char-ci=? char-ci<? char-ci>? string-ci=? string-ci<? string-ci>?": (
        "convert each character with char-downcase"
    ),
    "digit-value": "write (char->integer c)",
    "write-string write-char write-line displayln printf format": (
        "write (display x), or (writeln x y) for a line; a character shows as itself in (string c)"
    ),
    "read-line read-char peek-char read-string eof-object eof-object?": (
        "(read) takes one datum, and faults at the end of the input"
    ),
}
_PORTS = "skeme has no ports; (display x) writes to the output, and (read) takes from the input"
_FEATURES = {
    "define-syntax let-syntax letrec-syntax syntax-rules syntax-case define-syntax-rule": MACROS,
    """vector make-vector vector? vector-ref vector-set! vector-length vector-fill! vector-map
    vector-for-each vector-copy vector-append vector->list list->vector bytevector
    make-bytevector""": VECTORS,
    """current-input-port current-output-port current-error-port open-input-file open-output-file
    open-input-string open-output-string call-with-input-file call-with-output-file
    call-with-output-string with-input-from-file with-output-to-file with-output-to-string
    close-port close-input-port close-output-port flush-output-port port?""": _PORTS,
}

NAMES = {name: hint for names, hint in _FEATURES.items() for name in names.split()} | {
    name: f"skeme has no {name}; {instead}"
    for names, instead in _INSTEAD.items()
    for name in names.split()
}

NAMED_LET = (
    "skeme has no named let; define the function and call it, as in"
    " (letrec ((loop (lambda (i) ...))) (loop 0))"
)

# For some heads, the counts of operands that only standard Scheme takes, and what skeme wants.
_MANY = range(3, 100)
_COUNTS = {
    "map for-each": (_MANY, "takes one list; to go along several, write a recursive function"),
    "apply": (_MANY, "takes one list; put the other arguments in front of it with cons"),
    "eval": ([2], "takes no environment; write (eval form), which runs in its caller's frame"),
    "display write": ([2], "takes no port; leave it out"),
    "newline read": ([1], "takes no port; leave it out"),
    "exit": ([1], "takes no status; write (exit)"),
    "substring": ([2], "needs its end; write (substring text start (string-length text))"),
    "string-copy string->list": ([2, 3], "takes no range; use (substring text start end)"),
    "member assoc": ([3], "takes no test; it compares with equal?"),
    "log": ([2], "takes no base; write (/ (log x) (log base))"),
    "gcd lcm": ([0, 1, *_MANY], "takes two numbers; nest the calls for more"),
}
CALLS = {
    name: (counts, f"skeme's {name} {wants}")
    for names, (counts, wants) in _COUNTS.items()
    for name in names.split()
}

MUTATION = (
    "skeme has no mutable pairs; set-car! and set-cdr! assign a variable, so name one, as in"
    " (set-car! items 1)"
)
