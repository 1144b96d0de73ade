"""A node that an extension adds is generated, whichever parts of its base are written in Python."""

import itertools

import pytest

import semwb
from languages.oneaddr import language as oneaddr
from semantics.runtime.choices import Seeded
from semantics.syntax.tree import walk
from semwb.kit import Checker, Generator, Language, Printer, case, node

N = oneaddr.nodes
Expression = N["Expression"]
NEG = '%extend factor: "~" factor -> neg(operand)'
RULE = "rule Neg\n env |- a => u\n ---\n env |- Neg(a) => wrapped(-u)\n"


class Printing(Printer):
    def Num(self, e):
        return str(e.value)

    def Add(self, e):
        return f"({self.show(e.left)} + {self.operand(e.right, 1)})"


class Checking(Checker):
    def Div(self, e, scope):
        self.error(e, "no division")


class BySort(Generator):
    menu = Expression

    def program(self):
        return N["Program"](tuple(N["Print"](self.make(self.menu, None, 12)) for _ in range(3)))

    @case(menu, leaf=True)
    def Num(self, scope, size):
        return N["Num"](self.choices.below(9))

    @case(menu)
    def Add(self, scope, size):
        return N["Add"](*[self.make(self.menu, scope, part) for part in self.split(size)])


class ByOwnMenu(BySort):
    menu = "integer"

    @case(menu, leaf=True)
    def Num(self, scope, size):
        return super().Num(scope, size)

    @case(menu)
    def Add(self, scope, size):
        return super().Add(scope, size)


class WithoutCases(Generator):
    def program(self):
        left, right = [N["Num"](self.choices.between(1, 9)) for _ in range(2)]
        return N["Program"]((N["Print"](N["Add"](left, right)),))


class ForgetsToNegate:
    def Neg(self, e, r):
        self.compile(e.operand, r)


def base(**parts):
    return Language(
        name="own",
        grammar=oneaddr.grammar,
        nodes=list(N.values()),
        rules=oneaddr.rules,
        domains=oneaddr.domains,
        targets={"fly": oneaddr.targets["on-the-fly"]},
        inputs=oneaddr.inputs,
        **{name: part for name, part in parts.items() if part},
    )


def assert_is_found(language):
    [finding] = semwb.fuzz(language, 60, stop_after=1, vary=False).findings
    assert finding.comparison.verdict == "differ" and "~" in finding.program.source


GENERATORS = (None, BySort, ByOwnMenu, WithoutCases)


@pytest.mark.parametrize(
    ("printer", "checker", "generator"),
    list(itertools.product((None, Printing), (None, Checking), GENERATORS)),
)
def test_a_wrong_clause_for_a_new_node_is_found(printer, checker, generator):
    own = base(printer=printer, checker=checker, generator=generator)
    assert_is_found(own.extend("neg", grammar=NEG, rules=RULE, compiler=ForgetsToNegate))


@node
class Neg(Expression):
    operand: Expression


@pytest.mark.parametrize("generator", GENERATORS)
def test_a_node_that_is_written_in_python(generator):
    parts = {"nodes": [Neg], "rules": RULE, "compiler": ForgetsToNegate}
    grammar = '%extend factor: "~" factor -> neg'
    assert_is_found(base(generator=generator).extend("neg", grammar=grammar, **parts))


def test_a_node_stays_adopted_in_later_extensions():
    first = base(generator=ByOwnMenu).extend("a", grammar=NEG, rules=RULE, compiler=ForgetsToNegate)
    assert_is_found(first.extend("b", rules="judgment idle  a ~~> b"))


def test_a_weight_of_zero_keeps_a_node_out():
    rules = RULE + "weight Neg 0\n"
    language = base(generator=ByOwnMenu).extend(
        "neg", grammar=NEG, rules=rules, compiler=ForgetsToNegate
    )
    assert semwb.fuzz(language, 30).verdict == "agree"


class OnlyAroundNumbers:
    def Neg(self, e, scope):
        if not isinstance(e.operand, N["Num"]):
            self.error(e, "only a number can be negated")


@pytest.mark.parametrize("generator", GENERATORS)
def test_a_derived_case_gives_no_ill_formed_program(generator):
    language = base(generator=generator).extend(
        "neg", grammar=NEG, rules=RULE, compiler=ForgetsToNegate, checker=OnlyAroundNumbers
    )
    trees = [language.check(language.generate(Seeded(seed))[0]) for seed in range(40)]
    assert any(type(part).__name__ == "Neg" for tree in trees for part in walk(tree))
