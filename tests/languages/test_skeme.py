import itertools
import tracemalloc

import attrs
import pytest

import semwb
from benchmarks.skeme import FORGETFUL_PROMISE, GUILE
from languages.skeme import compiler, domains
from languages.skeme.generator import StandardGenerator
from machines.core.execution import Execution
from machines.secd.values import Closure, List, Pair, Promise
from semantics.runtime import heap_limit
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.syntax.tree import size
from semwb.testing import EquivalenceSuite

SIDES = ("reference", "machine")
DOUBLING = "(define (tree n x) (if (= n 0) x (tree (- n 1) (list x x))))"


class TestSkeme(EquivalenceSuite):
    language = "skeme"
    seed = 0
    examples = 10
    programs = 450  # the first 300 have too many faults, which would start a longer campaign
    least_nodes = 80


def outcomes(text, given="", steps=None):
    program = semwb.parse(text, "skeme")
    return [semwb.run(program, given, on=side, steps=steps) for side in SIDES]


def result(text, given=""):
    """What both sides print, and then the kind of their fault, if any."""
    [both] = {f"{outcome.output} {outcome.kind}".strip() for outcome in outcomes(text, given)}
    return both


@pytest.mark.parametrize(
    ("form", "value"),
    [
        ("(list (-) (/) (/ 4) (/ -7 2) (/ 7 2.0) (/ 100 5 2))", "(0 1 0.25 -3 3.5 10)"),
        ("(list (+ 1e20 -1e20 1) (- 0.0) 1e-5 12345678901.0)", "(0.0 0.0 1e-05 1.23456789e+10)"),
        ("(list (< 2 1 'a) (eqv? 1 1.0) (eqv? 1 #t) (equal? '(0) '(#f)))", "(#f #f #f #f)"),
        ("(let ((l '(1)) (p (cons 1 2))) (list (eq? l l) (eq? p p) (equal? l l)))", "(#f #t #t)"),
        ("(list (sublist? '(2 3) '(1 2 3)) (sublist? '(1 3) '(1 2 3)))", "(#t #f)"),
        ("(list (sublist? () ()) (alist? ()) (alist? '((1))))", "(#t #t #f)"),
        ("(list (assq 1 (list (cons 1 2))) (memq '(1) '((1))))", "([1 . 2] #f)"),
        ("(list (gcd 0 0) (lcm 0 0) (modulo -3 3) (max 1 'a) (max 2 2.0))", "(0 0 0 error 2)"),
        ("(list (cadadr '(1 (2 3))) (cddddr '(1 2 3 4 5)))", "(3 (5))"),
        ("(list (list-index () 1) (list-index '(3 1) 1))", "(error 1)"),
        (
            "(map (lambda (s) (stream-ref s 5)) (list ones twos threes alts fibs recursive-ones))",
            "(1 2 3 -1 8 1)",
        ),
        ("(list (list-first '(1 2)) (list-rest '(1 2)) (list-pair? '(1)))", "(1 (2) #f)"),
        ("(list (create-set-pairs '(a) ()) (quote-it 1))", '("length mismatch" (quote 1))'),
        ("((lambda (x x) x) 1 2)", "1"),
        ("((lambda () (define x 1) (list (define x (print 9)) x)))", "(() 1)"),
        ("(let ((quote 0)) (apply list (list car)))", "(#<primitive first>)"),
        ("(map eval '(1 1.0 #t (list 1) (list 1.0)))", "(1 1.0 #t (1) (1.0))"),
        ("`(1 `(2 ,(+ 1 2)) (unquote))", "(1 (quasiquote (2 3)) (unquote))"),
        ("(macro-expand (until a b))", "(begin b (unless a (until a b)))"),
        (
            "(macro-expand (letrec ((f 1)) f))",
            '(let ((f "na")) (let ((!S1 1)) (set! f !S1) f))',
        ),
        (
            "(let ((n 0)) (define p (delay (if (< (set! n (+ n 1)) 3) (- (force p)) n)))"
            " (force p))",
            "3",
        ),
        ("((lambda (b a) (environment)) 1 '(2))", "a = (2)\nb = 1\n()"),
        ("(begin (print 1) (exit))", "1"),
        ("(if (print 1))", "malformed special form"),
        ("(lambda (1) 1)", "malformed special form"),
        ("`,@'(1)", "malformed special form"),
        ("`(,@1 ,(print 2))", "wrong type"),
        ("(5 (print 1))", "not a procedure"),
        ("(set! nowhere (print 1))", "1 unbound variable"),
        ("((lambda (x) x) (print 1) (print 2))", "12 wrong number of arguments"),
        ("(+ 1 #t)", "wrong type"),
        ("(< 1)", "wrong number of arguments"),
        ("(list-index '(1) 2)", "wrong type"),
        ("(/ 1 0.0)", "division by zero"),
        ("(* 1e200 1e200)", "overflow"),
        ("(+ 0.5 (power 10 400))", "overflow"),
        ("(exp 1000)", "overflow"),
        ("(log 0)", "out of range"),
        ('(substring "abc" 2 1)', "out of range"),
        ("(list-ref '(1) -1)", "out of range"),
        ("(random 0)", "out of range"),
        ("(promise-value (delay 1))", "unforced promise"),
        ("(read)", "bad input"),
    ],
)
def test_values_and_faults(form, value):
    assert result(f"(print {form})") == value


def test_each_selector_follows_its_letters():
    def tree(path, depth):
        """Pairs whose leaves spell the way to them, last turn first."""
        if not depth:
            return f"'{path}"
        return f"(cons {tree(f'a{path}', depth - 1)} {tree(f'd{path}', depth - 1)})"

    paths = ["".join(p) for n in (2, 3, 4) for p in itertools.product("ad", repeat=n)]
    calls = " ".join(f"(c{path}r {tree('', len(path))})" for path in paths)
    assert result(f"(print (list {calls}))") == f"({' '.join(paths)})"


@pytest.mark.parametrize(
    ("text", "column"),
    [("(a . b)", 4), ("x 1+", 3), ("1e999", 1), ("(a))", 4), ('a "b', 3), ("#x", 1), ("'(,a)", 3)],
)
def test_rejections_have_a_place(text, column):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "skeme")
    assert caught.value.diagnostics[0].span.column == column


@pytest.mark.parametrize(
    ("text", "blamed"),
    [
        ("(print (+ 1 zork))", "zork"),
        ("(let ((x 1)) (print (car x)))", "(car x)"),
        ("1 (cadr '(1))", "(cadr '(1))"),
        ("(map car '((1) (2) (3) (4) (5) (6) (7) (8) (9) 0))", "(map car"),
    ],
)
def test_a_fault_is_placed_in_the_program(text, blamed):
    assert [outcome.span.text[: len(blamed)] for outcome in outcomes(text)] == [blamed] * 2


def test_read_takes_one_datum_at_a_time():
    text = "(print (list (read) (read) (read))) (read)"
    assert result(text, "1 '(a ; )\n#\\) ) + .") == "(1 (quote (a #\\))) add) bad input"


@pytest.mark.parametrize("side", SIDES)
def test_load_is_relative_to_the_program_and_runs_in_the_callers_frame(cli, write, side):
    write("here/part.scm", "(define y (+ x 1))")
    write("here/broken.scm", "\n(a . b)")
    main = write("here/main.scm", '(define (f x) (load "part") y) (print (f 1)) (load "broken")')
    ran = cli("run", main, "--on", side)
    assert (ran.status, ran.out) == (3, "2")
    assert "broken.scm:2:4" in ran.err


@pytest.mark.parametrize("side", SIDES)
def test_an_ignored_global_define_warns_once(cli, write, side):
    text = "(define e 1) (define e 2) ((lambda (x) (define x 1)) 0) (print e)"
    ran = cli("run", write("e.scm", text), "--on", side)
    assert (ran.status, ran.out, ran.err.count("warning")) == (0, "2.718281828", 1)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("name", ["loops-and-mutation", "characters-and-strings", "reader-tokens"])
def test_the_cases_that_warn(cli, root, name, side):
    case = root / "tests" / "cases" / "skeme" / "warning" / f"{name}.scm"
    assert cli("run", case, "--on", side).out == case.with_suffix(".out").read_text()


def test_a_vast_number_in_a_message_is_no_work():
    ended = outcomes(f"('({'9' * 50_000}) {'9' * 50_000})", steps=100)
    assert [(outcome.kind, "bits>" in outcome.detail) for outcome in ended] == [
        ("not a procedure", True)
    ] * 2


def test_no_program_sees_anothers_changes():
    look = "(print (list (promise-forced? (rest nats)) (cadr '(1 2)) (gensym) (define new 1)))"
    assert result(f"{look} (stream-ref nats 3) (set! car cdr) {look}") == (
        "(#f 2 !S1 1)(#t () !S2 ())"
    )
    assert result(look) == "(#f 2 !S1 1)"


def test_the_library_holds_nothing_that_its_copies_would_share():
    for frame in (domains._library(), compiler._library(compiler.SkemeCompiler)):
        for value in frame.names.values():
            assert type(value) not in (List, Promise)
            if isinstance(value, Closure | Pair):
                assert (value.rest if type(value) is Pair else value).frame is frame


def test_the_library_is_not_run_again_for_each_program():
    assert [outcome.steps for outcome in outcomes("")] == [1, 1]


@pytest.mark.parametrize(
    "loop",
    [
        "(if (= n 0) 0 (f (- n 1)))",
        "(cond ((> n 0) (let ((m (- n 1))) (when #t (f m)))))",
        "(if (> n 0) (apply eval (list (list f (- n 1)))))",
        "(until (= n 0) (set! n (- n 1)))",
    ],
)
def test_tail_calls_do_not_nest(loop):
    program = semwb.parse(f"(define (f n) {loop}) (f 200)", "skeme")
    assert program.language.run(program.tree, IO(), Limits(depth=20)).ending == "normal"
    heights = []
    execution = Execution(semwb.compile(program), IO(), Limits())
    assert execution.run(lambda address, op, m: heights.append(m.cells())).ending == "normal"
    assert max(heights) < 30


@pytest.mark.parametrize("side", SIDES)
def test_a_while_loop_takes_constant_space(side):
    def peak(rounds):
        program = semwb.parse(f"(define n {rounds}) (while (> n 0) (set! n (- n 1)))", "skeme")
        tracemalloc.start()
        assert semwb.run(program, on=side, jit=False).ending == "normal"
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    assert peak(1000) < peak(10) + 30_000


def test_recursion_goes_deep():
    assert result("(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (print (f 100000))") == "100000"


def test_whatever_runs_the_rules_has_one_limit_on_depth(cli, write, monkeypatch):
    monkeypatch.setattr(domains, "DEEPEST", 500)
    text = "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 1000)"
    file = write("deep.scm", text)
    for ran in (cli("run", file), cli("derive", file), cli("repl", "skeme", stdin=text.encode())):
        assert "more than 500 nested judgments" in ran.err


def test_long_and_deep_data():
    deep = "(" * 2000 + ")" * 2000
    assert result(f"(print '{deep}) (print (equal? '{deep} `{deep}))") == f"{deep}#t"
    assert result("(print " + "(+ 1 " * 500 + "0" + ")" * 501) == "500"
    long = "(string->list (make-string 50000))"
    assert result(f"(print (equal? (print {long}) {long}))") == "(" + "#\\* " * 49_999 + "#\\*)#t"


@pytest.mark.parametrize(
    "text",
    [
        "(define (f n) (f (* n n))) (f 3)",
        "(define (f l) (f (append l l))) (f '(1))",
        '(define (f s) (f (string-append s s))) (f "a")',
        "(make-string 1000000000000000000000)",
        "(define m (macro (x) `(m (,x ,x)))) (m 1)",
        "(define m (macro () '((lambda () (m))))) (m)",
        f"{DOUBLING} (print (tree 80 1))",
        f"{DOUBLING} (equal? (tree 80 1) (tree 80 1))",
        f"{DOUBLING} (eval (list 'quasiquote (tree 80 1)))",
    ],
)
def test_explosions_reach_a_limit(text):
    assert [outcome.ending for outcome in outcomes(text, steps=30_000)] == ["limit"] * 2


@pytest.mark.parametrize(
    "text",
    [
        "(define (f g) (f (lambda () g))) (f 0)",
        f"{DOUBLING} (eval (list 'quasiquote (tree 80 1)))",
    ],
)
def test_data_that_grows_slowly_reaches_a_limit(text, monkeypatch):
    monkeypatch.setattr(heap_limit, "MOST_OBJECTS", 5000)
    assert [outcome.kind for outcome in outcomes(text, steps=10**6)] == ["memory"] * 2


def test_a_vast_form_that_never_runs_is_not_compiled():
    program = semwb.parse(f"{DOUBLING} (print (eval (list 'if #t 1 (tree 80 1))))", "skeme")
    assert semwb.diff(program).verdict == "agree"


def test_a_promise_that_forgets_its_frame_is_found_and_shrunk():
    language = semwb.language("skeme").extend("planted", rules=FORGETFUL_PROMISE)
    [finding] = semwb.fuzz(language, 300, stop_after=1).findings
    assert size(finding.program.tree) <= 30


def test_the_standard_subset_agrees_with_guile(needs):
    needs("Guile", "guile")
    standard = attrs.evolve(semwb.language("skeme"), generator=StandardGenerator)
    report = semwb.fuzz(standard, 50, against=GUILE, stop_after=1)
    assert (report.compared, report.disagreements) == (50, 0)
