import pytest
from hypothesis import assume, given, seed, settings
from hypothesis import strategies as st

import semwb
from languages.expr import syntax as s
from languages.expr.terms import free_variables, is_closed, substitute
from machines.core.execution import Execution
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semwb.testing import EquivalenceSuite, programs

EXPR = semwb.language("expr")
NAMES = ["x", "y", "x1", "x2"]


class TestExpr(EquivalenceSuite):
    language = "expr"
    seed = 0
    least_nodes = 80


def term(text):
    return EXPR.parse(text).expression


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10 - 2 - 3 * -2", 14),
        ("5 -4", 1),
        ("2 * let x = 3 in x + 1", 8),
        ("2 * let x = 3 in x end + 1", 7),
        ("let x = 1 in let x = 5 in x end + x", 6),
        ("let a = let b = 2 in b  c = a * a in c", 4),
        ("let x = 2  y = x  x = y * 10 in x + y", 22),
        ("let x = 4294967296 in x * x", 2**64),
    ],
)
def test_meaning_on_every_target(text, value):
    report = semwb.diff(semwb.parse(text, EXPR))
    assert [(c.verdict, c.other.output) for c in report.comparisons] == [
        ("agree", f"{value}\n")
    ] * 4


def test_free_variables_are_named():
    with pytest.raises(semwb.Rejected, match=r"(?s)1:13: .*'width' is free.*'height' is free"):
        semwb.parse("let width = width in width * height", EXPR)


def test_bytecode_runs(cli, write):
    cli("compile", write("p.expr", "1 - let y = -8 in y * y"), "--emit", "bytes", "-o", "p.bytes")
    assert write("p.expr", "").with_suffix(".bytes").read_text() == "0 1 0 -8 1 0 1 1 4 6 5 3\n"
    assert cli("run", "p.bytes").out == "-63\n"


@pytest.mark.parametrize(
    ("name", "text", "status"),
    [
        ("p.bytes", "0 1 9", 2),
        ("p.bytes", "0", 2),
        ("p.sm", "SVar 0", 3),
        ("p.sm", "SCstI 1 SPop", 3),
        ("p.idx", "TEnd", 3),
        ("p.idx", "TVar 0", 3),
    ],
)
def test_bad_code(cli, write, name, text, status):
    assert cli("run", write(name, text)).status == status


def test_the_calculator_has_dup_and_swap(cli, write):
    assert cli("run", write("p.rpn", "RCstI 3 RDup RMul RCstI 10 RSwap RSub")).out == "1\n"


def test_code_that_would_explode_does_not_fit(monkeypatch):
    monkeypatch.setattr("languages.expr.compiler.LARGEST_EXPANSION", 10_000)
    program = semwb.parse("let x = 1 " + "x = x + x " * 60 + "in x", EXPR)
    verdicts = {c.rival: c.verdict for c in semwb.diff(program).comparisons}
    assert verdicts == {
        "stack": "agree",
        "indexed": "agree",
        "rpn": "undecided",
        "postscript": "agree",
    }
    assert "agree, but undecided for rpn" in semwb.describe(semwb.diff(program))
    with pytest.raises(semwb.Rejected, match="does not fit"):
        semwb.compile(program, target="rpn")


def test_free_variables():
    assert free_variables(term("let x = x  y = x + z in y * w")) == {"x", "z", "w"}
    assert is_closed(term("let x = 1  y = x in y")) and not is_closed(term("(let x = 1 in x) + x"))


def test_fresh_names_avoid_those_that_end_in_a_digit():
    result = substitute(term("let x = 1 in x + x1 + y"), {"y": term("x + x2")})
    assert result == term("let x3 = 1 in x3 + x1 + (x + x2)")


def compound(terms):
    bindings = st.lists(st.builds(s.Binding, st.sampled_from(NAMES), terms), min_size=1, max_size=2)
    operations = [st.builds(operator, terms, terms) for operator in (s.Sub, s.Mul)]
    return st.one_of(st.builds(s.Let, bindings.map(tuple), terms), *operations)


open_terms = st.recursive(
    st.builds(s.Name, st.sampled_from(NAMES)) | st.builds(s.Number, st.integers(2, 9)),
    compound,
    max_leaves=10,
)


def value(expression, **environment):
    bindings = tuple(s.Binding(name, s.Number(z)) for name, z in environment.items())
    return int(semwb.run(semwb.Program(EXPR, s.Program(s.Let(bindings, expression)))).output)


def naive(expression, replacements):
    """Substitution that stops at a binding of the same name, but lets other names be captured."""
    match expression:
        case s.Name(name):
            return replacements.get(name, expression)
        case s.Sub(a, b) | s.Mul(a, b):
            return type(expression)(naive(a, replacements), naive(b, replacements))
        case s.Let(bindings, body):
            made = []
            for binding in bindings:
                made.append(s.Binding(binding.name, naive(binding.value, replacements)))
                replacements = {k: v for k, v in replacements.items() if k != binding.name}
            return s.Let(tuple(made), naive(body, replacements))
    return expression


def check_substitution_lemma(substitution):
    """e[t/x] in an environment means what e means where x has the value of t."""

    @seed(0)
    @settings(max_examples=500, deadline=None, phases=["generate"])
    @given(open_terms, st.sampled_from(NAMES), open_terms)
    def lemma(e, x, t):
        environment = {"x": 11, "y": 13, "x1": 17, "x2": 19}
        assert value(substitution(e, {x: t}), **environment) == value(
            e, **environment | {x: value(t, **environment)}
        )

    lemma()


def test_the_substitution_lemma():
    check_substitution_lemma(substitute)


def test_naive_substitution_fails_the_lemma():
    with pytest.raises(AssertionError):
        check_substitution_lemma(naive)


@pytest.mark.parametrize("target", EXPR.targets)
@seed(0)
@settings(max_examples=40, deadline=None, phases=["generate"])
@given(program=programs("expr"), below=st.lists(st.integers(), max_size=4))
def test_the_net_effect_is_to_push_the_value(target, program, below):
    try:
        code = semwb.compile(program, target=target)
    except semwb.Rejected as rejected:
        assume("does not fit" not in str(rejected))
        raise
    m = code.machine.state(code, IO())
    m.stack += below
    prints = target == "postscript"  # its last instruction pops the value again
    Execution(code, m.io, Limits()).advance(m, len(code.ops) - prints)
    assert m.stack == [*below, int(semwb.run(program).output)]
