"""Trees, choices and the generator kit."""

import collections

from semantics.definition.generator import Generator, case
from semantics.runtime.choices import Seeded, Simplest
from semantics.syntax.tree import height, rebuilt, size, walk
from semantics.text.source import Source, Span


def test_equality_ignores_spans_but_not_types(toy):
    assert toy.Lit(1, span=Span(Source("f", "1"), 0, 1)) == toy.Lit(1)
    assert len({toy.Lit(1), toy.Lit(True), toy.Lit(1.0), toy.Say(1), toy.Lit(1)}) == 4
    assert toy.Many(((1,), 2)) != toy.Many(((1, 2),))


def test_very_deep_trees(toy):
    tree = toy.Lit(0)
    for _ in range(30_000):
        tree = toy.Pair(tree, toy.Lit(1))
    copy = rebuilt(tree, lambda node: node)
    assert copy is not tree and copy == tree and hash(copy) == hash(tree)
    assert (size(tree), height(tree)) == (60_001, 30_001)
    assert len(repr(tree)) < 1000


def test_walk_goes_from_left_to_right(toy):
    tree = toy.Many((toy.Lit(1), (toy.Pair(toy.Lit(2), toy.Lit(3)),), toy.Lit(4)))
    assert [node.value for node in walk(tree) if isinstance(node, toy.Lit)] == [1, 2, 3, 4]


def test_a_seed_gives_the_same_choices_everywhere():
    choices = Seeded("0 1")
    assert [choices.below(1000) for _ in range(4)] == [139, 192, 868, 849]


def test_zero_is_the_simplest_choice():
    choices = Simplest()
    assert (choices.chance(0.99), choices.integer(), choices.weighted("abc", [0, 1, 1])) == (
        False,
        0,
        "b",
    )


def test_integers_reach_the_edges_of_words():
    choices = Seeded(0)
    assert {0, -1, 2**31, 2**63 - 1, -(2**63), 2**53 + 1} <= {
        choices.integer() for _ in range(20_000)
    }


class Letters(Generator):
    @case("letter", leaf=True)
    def leaf(self, scope, size):
        return "leaf"

    @case("letter", 5)
    def never(self, scope, size):
        return None

    @case("letter")
    def branch(self, scope, size):
        return "branch"


def test_cases_that_do_not_apply_are_passed_over_and_the_mix_varies():
    made = collections.Counter(Letters(Seeded(seed)).make("letter", None, 9) for seed in range(200))
    assert made.keys() == {"leaf", "branch"} and made["branch"] > 3 * made["leaf"]
    assert Letters(Seeded(0)).make("letter", None, 1) == "leaf"


def test_a_case_that_never_uses_its_size_up_still_ends():
    class Chain(Generator):
        @case("link", leaf=True)
        def end(self, scope, size):
            return 0

        @case("link")
        def more(self, scope, size):
            return 1 + self.make("link", scope, size + 1)

    assert 50 < Chain(Simplest()).make("link", None, 2) < 200
