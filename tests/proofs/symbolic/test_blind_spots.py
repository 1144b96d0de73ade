"""What no symbolic integer is asked about, and what a definition keeps between runs."""

import itertools
import re

import pytest

import semwb
from semwb.kit import instruction, numeral
from tests.proofs.symbolic.test_soundness import adding, prove, rule_for_add

SUM = "in/out x; x := x + 77."


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


def differs(source, text, **parts):
    program = semwb.parse(source, semwb.language("epl").extend("planted", **parts))
    return semwb.diff(program, [text]).verdict == "differ"


def by_default(a, kind=type):
    return kind(a) is int and a == 77


@pytest.mark.parametrize(
    "parts",
    [
        {"instructions": [adding(lambda m, a, b: 0 if a is b else a + b)]},
        {"instructions": [adding(lambda m, a, b: 0 if b is m.p[0] else a + b)]},
        {"instructions": [adding(lambda m, a, b: 0 if by_default(a) else a + b)]},
        {"rules": rule_for_add("0 if m is n else m + n")},
    ],
)
def test_identity_and_the_real_type_are_never_proved(parts):
    assert differs(SUM, "77", **parts) and not prove(SUM, **parts).proved


def test_identity_of_other_values_is_proved():
    def add(m, a, b):
        cells = m.p
        return a + b if m.stack is not cells and type(a) is type(b) and a is not None else 0

    assert prove(SUM, instructions=[adding(add)]).proved


LARGE = 10**50


def line(z):
    return f"{z}\n"


def printing(shown):
    """Make the rules print each left operand of `+`, and the machine what `shown` makes of it."""

    @instruction("a b -- c")
    def ADD(m, a, b):
        m.io.write(shown(a))
        return a + b

    rules = rule_for_add("m + n").replace("---", 'do io.write(numeral(m) + "\\n")\n---')
    return {"instructions": [ADD], "rules": rules}


def on_a_variable(edit):
    def shown(z):
        text = line(z)
        return edit(text)

    return shown


@pytest.mark.parametrize(
    "shown",
    [
        lambda z: f"{z}\n"[:40],
        lambda z: line(z)[:40],
        lambda z: re.sub("0{50}", "e50", numeral(z) + "\n"),
        on_a_variable(lambda text: text.replace("0" * 50, "e50")),
        on_a_variable(lambda text: "large\n" if len(text) == 52 else text),
        on_a_variable(lambda text: "large\n" if text == f"{LARGE}\n" else text),
        on_a_variable(lambda text: "large\n" if "0" * 50 in text else text),
        on_a_variable(lambda text: f"{text:.40}"),
    ],
)
def test_a_look_into_a_line_with_a_numeral_is_never_proved(shown):
    parts = printing(shown)
    assert differs(SUM, str(LARGE), **parts) and not prove(SUM, **parts).proved


def test_a_look_by_a_rule_or_by_output_is_never_proved():
    class Editing:
        @classmethod
        def output(cls, program, printed):
            return super().output(program, printed).replace("0" * 40, "e40")

    cutting = printing(line)
    cutting["rules"] = cutting["rules"].replace('numeral(m) + "\\n"', 'f"{m}\\n"[:40]')
    for parts in (cutting, {"compiler": Editing}):
        assert differs(SUM, str(LARGE), **parts) and not prove(SUM, **parts).proved


def test_a_text_that_is_only_handed_on_is_proved():
    class Naming:
        @classmethod
        def output(cls, program, printed):
            start = printed.results_at
            lines = printed[start:].splitlines(keepends=True)
            assert len(lines) <= len(program.variables)
            pairs = zip(program.variables, lines, strict=False)
            return printed[:start] + "".join(f"{x.name} = {text}" for x, text in pairs)

    assert prove(SUM, compiler=Naming, **printing(on_a_variable(lambda t: t + ""))).proved


def in_a_list():
    seen = []
    return lambda: seen.append(0) or len(seen) == 1


def in_an_iterator():
    count = itertools.count()
    return lambda: next(count) == 0


def in_a_class():
    class Flag:
        is_first = True

    def ask():
        was_first, Flag.is_first = Flag.is_first, False
        return was_first

    return ask


@pytest.mark.parametrize("make", [in_a_list, in_an_iterator, in_a_class])
@pytest.mark.parametrize("wrong", [1, 2])
def test_a_bug_of_the_first_call_is_never_proved_on_either_path(make, wrong):
    def parts():
        is_first = make()
        return {"instructions": [adding(lambda m, a, b: a + b + (is_first() and b == wrong))]}

    source = "in/out x; if x = 500 then x := x + 1 else x := x + 2."
    assert differs(source, "500" if wrong == 1 else "5", **parts())
    assert not prove(source, **parts()).proved
