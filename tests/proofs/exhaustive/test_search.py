import functools
import itertools
import json

import pytest

import semwb
from proofs.exhaustive.enumeration import Space
from semantics.syntax.tree import size


@functools.cache
def expressions(nodes, bound):
    """Expr's closed expressions over two names and two constants, counted by hand."""
    if nodes == 1:
        return 2 + len(bound)
    shares = range(1, nodes - 1)
    sums = sum(3 * expressions(k, bound) * expressions(nodes - 1 - k, bound) for k in shares)
    return sums + lets(nodes - 1, bound)


def lets(nodes, bound):
    return sum(
        expressions(k, bound) * (expressions(rest, bound | {name}) + lets(rest, bound | {name}))
        for name in "xy"
        for k in range(1, nodes - 1)
        for rest in [nodes - 1 - k]
    )


def test_expr_has_as_many_programs_as_a_recurrence_gives():
    report = semwb.exhaust("expr", 7, constants=[0, 1], target="stack")
    counts = [expressions(nodes - 1, frozenset()) for nodes in range(2, 8)]
    assert [(t.size, t.programs) for t in report.sizes if t.programs] == [
        (nodes, count) for nodes, count in enumerate(counts, 2) if count
    ]
    assert (report.verdict, report.agreed, report.complete_to) == ("agree", sum(counts), 7)


def test_no_short_text_is_a_program_that_is_missed(epl):
    space = Space(epl, ["x"], [1])
    listed = [tree for nodes in range(9) for tree in space.programs(nodes)]
    assert len(set(listed)) == len(listed) and sorted(map(size, listed)) == [*map(size, listed)]
    heads = ["", "var x;", "const x = 1;", "proc x;", "x :=", "if", "while", "[skip;"]
    middles = ["", "x", "1", "-", "true", "not false", "skip", "x();", "x := x;", "x <> 1", "1 /"]
    tails = ["", "then skip", "then skip else skip", "do skip", "x", "skip", "skip]", "x()"]
    found = set()
    for words in itertools.product(heads, middles, tails):
        try:
            found.add(semwb.parse(f"in/out x; {' '.join(words)}.", epl).tree)
        except semwb.Rejected:
            continue
    small = {tree for tree in found if size(tree) < 9}
    assert len(small) > 20 and small <= set(listed)
    relations = {tree.block.body.test.relation for tree in listed if "Compare" in repr(tree)}
    assert relations == {"<", "<=", ">", ">=", "=", "<>"}


@pytest.mark.parametrize(("name", "word"), [("repeat", "until"), ("parameters", "(x)")])
def test_an_extensions_phrases_are_among_them(root, name, word):
    language = semwb.language(root / "examples" / name)
    space = Space(language, ["x"], [1])
    assert any(word in language.show(tree) for n in range(9) for tree in space.programs(n))


def test_the_first_difference_is_a_smallest_one(cli, write):
    write(
        "swapped.py",
        """import semwb
class Swapped:
    def Sub(self, e, scope):
        self.binary(e.right, e.left, scope, self.mnemonics["-"])
language = semwb.language("expr").extend("swapped", compiler={"rpn": Swapped})""",
    )
    ran = cli("exhaust", "swapped.py", "--size", 9, "--json")
    report = json.loads(ran.out)
    assert (ran.status, report["complete_to"], report["finding"]["source"]) == (1, 3, "-1 - 0\n")
    assert cli(*report["finding"]["replay"].split()[1:]).status == 1


def test_endless_programs_are_not_counted_as_agreed():
    one, two = [semwb.exhaust("epl", 6, jobs=jobs) for jobs in (1, 2)]
    assert one.sizes == two.sizes
    assert (one.programs, one.agreed, one.undecided) == (242, 240, 2)  # while true do skip


def test_nothing_is_left_out_unnoticed(epl):
    class Misprinting:
        def Mul(self, a):
            return self.infix(a.left, "times", a.right, 60)

    with pytest.raises(semwb.Rejected, match="do not parse back"):
        semwb.exhaust(epl.extend("typo", printer=Misprinting), 8)
    assert semwb.exhaust("expr", 4).absent == ["Name", "Binding", "Let"]


def test_refusals(cli):
    assert cli("exhaust", "epl", "--size", 3).status == 4
    assert "'while' is not a name" in cli("exhaust", "epl", "--size", 4, "--names", "while").err
    assert "cannot list every value" in cli("exhaust", "calc", "--size", 9).err
