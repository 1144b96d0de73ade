"""Standard Scheme that skeme lacks gets a hint, which names the feature and what to write."""

import re

import pytest

import semwb
from languages.skeme import domains
from languages.skeme.hints import absent, spelling
from languages.skeme.text import OPERATORS

SIDES = ("reference", "machine")
UNBOUND, COUNT = "unbound variable", "wrong number of arguments"


def hint_in(text):
    [hint] = re.findall(r"^  hint: (.*)", text, re.MULTILINE) or [""]
    return hint


def outcomes(text, given=""):
    return [semwb.run(semwb.parse(text, "skeme"), given, on=side) for side in SIDES]


@pytest.mark.parametrize(
    ("text", "feature", "remedy"),
    [
        ("(define (f a . more) more)", "dotted formals", "(lambda args"),
        ("(define (f . all) all)", "dotted formals", "(lambda args"),
        ("(lambda (a b\n  .\n c) c)", "dotted formals", "(lambda args"),
        ("(define p '(1 . 2))", "dotted pairs", "(cons 1 2)"),
        ("(define (f) '((a . 1)))", "dotted pairs", "(cons 1 2)"),
        ("(print '#(1 2))", "vectors", "list"),
        ("#| a\nb |# 1", "block comments", ";"),
        ("(list 1 #;2)", "datum comments", ";"),
        ("#lang racket", "#lang", "delete"),
        ("(f #:key 1)", "keywords", "symbol"),
        ("(print #T)", "capitals", "#t"),
        ("(print #xFF)", "radix", "decimal"),
        ("(let ([x 1]) x)", "square brackets", "( and )"),
        ("'|a b|", "bars", "string->symbol"),
        ("(define-syntax m (syntax-rules () ((_ a ...) 1)))", "define-syntax", "(macro"),
        ("(print +inf.0)", "infinities", "1e308"),
        ("(* -.5 2)", "point", "0.5"),
        ("(define list.size 1)", "'.'", "-"),
        ("(1+ 2)", "1+", "(inc n)"),
        ("(map -1+ '(2))", "1-", "(dec n)"),
        ("(print 1+2i)", "complex", "cons"),
        (r'(display "a\"b")', "string escapes", "(string"),
        ('(display "a\nb")', "several lines", "(newline)"),
    ],
)
def test_a_rejection_has_a_hint(text, feature, remedy):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "skeme")
    lack, _, instead = caught.value.diagnostics[0].hint.partition("; ")
    assert feature in lack and remedy in instead


@pytest.mark.parametrize(
    ("text", "kind", "feature", "remedy"),
    [
        (r"(char-whitespace? #\space)", UNBOUND, "character names", "a blank"),
        (r"(display #\newline)", UNBOUND, "character names", "(newline)"),
        (r"(char-upcase #\x41)", COUNT, "character names", "itself"),
        ("(define *top* 5)", "malformed special form", "* at the start of a name", "letter"),
        ("(let ((*n* 1)) *n*)", UNBOUND, "* at the start of a name", "letter"),
        ("(define +max+ 5)", "malformed special form", "at the start of a name", "letter"),
        ("(->string 1)", "wrong type", "at the start of a name", "to-list"),
        ("(define 2nd cadr)", "malformed special form", "digit at the start", "letter"),
        ("(print #false)", UNBOUND, "#false", "#f"),
        ("(if #true 1 2)", "malformed special form", "#true", "#t"),
        ("(+ 1/2 1)", "wrong type", "fractions", "0.5"),
        (r'(display "say \"hi\"")', UNBOUND, "string escapes", "(string"),
        ("(print (let again ((k 2)) k))", "wrong type", "named let", "letrec"),
        ("(define (f) (when #t (let go () 1))) (f)", "wrong type", "named let", "letrec"),
        ("(do ((i 0 (+ i 1))) ((= i 2)))", UNBOUND, "no do", "while"),
        ("(case 1 ((1) 2))", UNBOUND, "no case", "cond"),
        ("(define-syntax m (syntax-rules () ((_) 1)))", UNBOUND, "define-syntax", "(macro"),
        ("(call/cc (lambda (k) 1))", UNBOUND, "call/cc", "return"),
        ("(make-vector 3 0)", UNBOUND, "vectors", "list"),
        ("(expt 2 3)", UNBOUND, "expt", "power"),
        ("(map + '(1) '(2))", COUNT, "one list", "recursive"),
        ("(apply + 1 '(2))", COUNT, "one list", "cons"),
        ('(substring "abc" 1)', COUNT, "end", "string-length"),
        ("(exit 0)", COUNT, "status", "(exit)"),
        ("(define l '(1 2)) (set-car! (cdr l) 0)", "malformed special form", "mutable", "variable"),
        ("(read)", "bad input", "vectors", "list"),
    ],
)
def test_a_fault_has_a_hint_on_both_sides(text, kind, feature, remedy):
    for outcome in outcomes(text, "#(1 2)"):
        lack, _, instead = hint_in(outcome.detail).partition("; ")
        assert outcome.kind == kind and feature in lack and remedy in instead


@pytest.mark.parametrize(
    "text",
    [
        "(print pace)",
        "(define x 1 2)",
        "(car 'again)",
        "(map cons '(1))",
        "(apply car '(1 2 3))",
        r'(substring "a\n" 0 9)',
    ],
)
def test_other_faults_have_none(text):
    assert [(o.ending, hint_in(o.detail)) for o in outcomes(text)] == [("fault", "")] * 2


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("text", "out", "feature"),
    [
        (r'(display "a\n") (display "b\n")', r"a\nb\n", "string escapes"),
        ("(print (list 1/2))", "(1 #<primitive div> 2)", "fractions"),
        (r"(print '(#\tab))", r"(#\t ab)", "character names"),
        ("(print (cond (1 => -)))", "#<primitive sub>", "=>"),
    ],
)
def test_what_is_misread_without_a_fault_warns_once(cli, write, side, text, out, feature):
    ran = cli("run", write("a.scm", text), "--on", side)
    assert (ran.status, ran.out) == (0, out)
    assert "a.scm:1:" in ran.err and feature in hint_in(ran.err)


def test_plain_skeme_gets_no_warning(cli, write):
    text = r"""(define x* 1) (define a->b 2) ; *top* #true 1/2
    (print (list (-x*) (*2 3) -1 1e3 (<= 1 2) (<=1 2) "1/2 *a*" #\a#\b #\\ '(n/2 let*)))"""
    ran = cli("run", write("a.scm", text))
    assert (ran.status, ran.err) == (0, "")


def test_a_hint_is_right_in_code_that_has_become_hot():
    text = "(define (f n) (if (= n 0) (char-upcase #\\space) (f (- n 1)))) (f 20000)"
    assert "character names" in semwb.run(semwb.parse(text, "skeme"), on="machine").detail


@pytest.mark.parametrize("side", SIDES)
def test_a_loaded_file_gets_hints(cli, write, side):
    write("loop.scm", '(define (f) (let go () "\\n"))')
    write("pair.scm", "'(1 . 2)")
    ran = cli("run", write("a.scm", '(load "loop") (f)'), "--on", side)
    assert "string escapes" in ran.err and "named let" in ran.err
    assert "dotted pairs" in cli("run", write("b.scm", '(load "pair")'), "--on", side).err


def test_the_repl_and_derive_give_hints(cli, write):
    ran = cli("repl", "skeme", stdin=b"(define (f) (let go () 1))\n(f)\n1/2\n'(1 . 2)\n")
    assert all(feature in ran.err for feature in ("named let", "fractions", "dotted pairs"))
    assert "power" in cli("derive", write("a.scm", "(expt 2 3)")).err


def test_an_extension_that_has_the_feature_gets_no_warning(cli, write):
    definition = r"""
import semwb

class Escapes:
    def STRING(self, text):
        return text[1:-1].replace("\\n", "\n")

language = semwb.language("skeme").extend("escapes", builder=Escapes)
"""
    ran = cli("run", write("a.scm", r'(display "a\n")'), "--lang", write("escapes.py", definition))
    assert (ran.status, ran.out, ran.err) == (0, "a\n", "")


def test_hints_miss_only_what_is_absent_and_offer_only_what_is_there():
    defined = {*domains._library().names, *OPERATORS}
    assert not defined & set(absent.NAMES) and set(absent.CALLS) <= defined
    hints = [*absent.NAMES.values(), *spelling.REJECTED.values(), *spelling.SPLIT.values()]
    hints += [hint for _, hint in absent.CALLS.values()]
    hints += [absent.NAMED_LET, absent.MUTATION, spelling.ESCAPES, spelling.DOTTED_FORMALS]
    called = set(re.findall(r"\(([-+*/a-z][^\s()]*)", " ".join(hints)))
    assert called - defined == {"i", "x", "loop", "keep?"}  # the examples' own names
