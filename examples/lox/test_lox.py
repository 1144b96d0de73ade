from pathlib import Path

import pytest

import semwb
from semwb import Ending

HERE = Path(__file__).parent
EXAMPLES = sorted(HERE.glob("examples/*.lox"))

NAMES = [f"p{i}" for i in range(256)]
DOWN = "fun down(n) { if (n > 1) down(n - 1); } "
LOUD = 'fun loud() { print "loud"; } class A {} '

OUTPUTS = [
    ('print !0; print !""; print nil or false;', "false false false"),
    ('print 1 == true; print "a" + "b" == "ab"; print nil == false;', "false true false"),
    ("print 1 / 0 > 999999; print 1 / -0 < 0; print 0 / 0 < 1; print -0;", "true true false -0"),
    ("print 999999; print 0.001;", "999999 0.001"),
    ("if (true) if (false) print 1; else print 2;", "2"),
    ("var x = 1; var x = x + 1; print x;", "2"),
    ("fun f() { return x; } var x = 1; print f(); var x; print f();", "1 nil"),
    ("var x = 1; { fun f() { return x; } var x = 2; print f(); }", "1"),
    ("var g; for (var i = 0; i < 2; i = i + 1) { fun f() { print i; } g = g or f; } g();", "2"),
    ("fun f() { for (;;) return; } print f();", "nil"),
    ("class A { init() { return; } } var a = A(); print a.init() == a;", "true"),
    ("class A { m() {} } var a = A(); print a.m == a.m; a.m = 1; print a.m;", "false 1"),
    (DOWN + "down(63); down(63); print 1;", "1"),
]

FAULTS = [
    ("x;", "undefined variable"),
    ("x = 1;", "undefined variable"),
    ("{ fun f() { g(); } fun g() {} f(); }", "undefined variable"),
    ('1 + "a";', "bad operand"),
    ('"a" < "b";', "bad operand"),
    ("-true;", "bad operand"),
    ('"f"();', "not callable"),
    ("fun f(x) {} f();", "wrong arity"),
    ("class A {} A(1);", "wrong arity"),
    ("class A { init(x) {} } class B < A {} B();", "wrong arity"),
    ("nil.x;", "not an instance"),
    ("class A {} A.x = 1;", "not an instance"),
    ("class A {} A().x;", "undefined property"),
    ("class A {} A().m(1);", "undefined property"),
    ("class A {} class B < A { m() { super.m(1); } } B().m();", "undefined property"),
    ("fun f() {} class A < f {}", "not a class"),
]

UNDEFINED = [
    ("print 1 / 3;", "no agreed form"),
    ("print 1000000;", "no agreed form"),
    ("print 0.0005;", "no agreed form"),
    ("print 1 / 0;", "no agreed form"),
    ("print 0 / 0 == 0 / 0;", "NaN"),
    ("print 0 / 0 <= 1;", "NaN"),
    ("print 0 == -0;", "-0"),
    ("print clock();", "clock"),
    (DOWN + "down(64);", "nest"),
    ("if (false) { var x = x = 1; }", "own initializer"),
    (LOUD + "nil.x = loud();", "already faulted"),
    (LOUD + "A().m(loud());", "already faulted"),
    (LOUD + "class B < A { m() { super.m(loud()); } } B().m();", "already faulted"),
    ("class A {} fun f(x) {} var a = A(); a.m(a.m = f);", "set the property"),
    ("class A { m(x) {} } var a = A(); a.m(a.m = 1);", "set the property"),
]

ERRORS = [
    ("{ var x; fun x() {} }", "declared twice"),
    ("fun f(x) { class x {} }", "declared twice"),
    ("fun f(x, x) {}", "one name"),
    ("var x; { var x = x; }", "its own first value"),
    ("for (var x = x;;) {}", "its own first value"),
    ("{ return; }", "needs a function"),
    ("class A { init() { return nil; } }", "no other result"),
    ("fun f() { this.x = 1; }", "needs a method"),
    ("class A < B { m() { class C { m() { super.m; } } } }", "of a subclass"),
    ("class A < A {}", "own superclass"),
    pytest.param(f"fun f({', '.join(NAMES)}) {{}}", "255 parameters", id="parameters"),
    pytest.param(f"f({', '.join(NAMES)});", "255 arguments", id="arguments"),
]


SYNTAX_ERRORS = ["(a) = 1;", "(a.b) = 1;", "a + b.c = 1;", "if (a) var b;", "var this;", "1.;"]


def run(text):
    return semwb.run(semwb.parse(text, HERE), steps=5000, seed=0)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_gives_its_output(path):
    outcome = run(path.read_text())
    assert (outcome.ending, outcome.output) == (Ending.NORMAL, path.with_suffix(".out").read_text())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_a_printed_example_parses_back(path):
    program = semwb.load(path, HERE)
    assert semwb.parse(program.language.show(program.tree), HERE).tree == program.tree


def test_printed_text_is_ordinary_lox():
    text = "fun f(a, c) {\n  a.b = -c.d(1, !e) * (2 + 3);\n}"
    program = semwb.parse(text, HERE)
    assert program.language.show(program.tree).strip() == text


@pytest.mark.parametrize(("text", "words"), OUTPUTS)
def test_output(text, words):
    outcome = run(text)
    assert (outcome.ending, outcome.output.split()) == (Ending.NORMAL, words.split())


@pytest.mark.parametrize(("text", "kind"), FAULTS)
def test_fault(text, kind):
    outcome = run(f"print 1; {text} print 2;")
    assert (outcome.ending, outcome.kind, outcome.output) == (Ending.FAULT, kind, "1\n")


@pytest.mark.parametrize(("text", "reason"), UNDEFINED)
def test_undefined(text, reason):
    outcome = run(text)
    assert outcome.ending is Ending.UNDEFINED
    assert reason in outcome.summary


@pytest.mark.parametrize(("text", "message"), ERRORS)
def test_static_error(text, message):
    with pytest.raises(semwb.Rejected) as rejected:
        semwb.parse(text, HERE)
    (diagnostic,) = rejected.value.diagnostics
    assert message in diagnostic.message


@pytest.mark.parametrize("text", SYNTAX_ERRORS)
def test_syntax_error(text):
    with pytest.raises(semwb.Rejected):
        semwb.language(HERE).parse(text)
