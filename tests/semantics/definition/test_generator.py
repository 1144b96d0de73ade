"""The parts of the generator kit that aim at the mistakes of real compilers."""

from semantics.runtime.choices import Choices, Seeded, Simplest
from semwb.kit import Generator


class Sized(Generator):
    dimensions = ("arms", "levels")


def generators(count=1500):
    return [Sized(Seeded(seed)) for seed in range(count)]


def test_one_count_of_one_dimension_is_large_and_passes_the_usual_thresholds():
    rows = [[g.extent(d, 2) for d in ("arms", "levels") * 3] for g in generators()]
    assert {sum(count != 2 for count in row) for row in rows} == {0, 1}
    counts = {max(row) for row in rows}
    assert {9, 17, 257} <= counts and max(counts) <= 300


def test_the_simplest_choices_give_the_usual_values():
    generator = Sized(Simplest())
    assert (generator.extent("arms", 2), generator.interesting_number(5)) == (2, 5)


def test_interesting_numbers_reach_the_boundaries_but_not_past_the_most():
    numbers = {g.interesting_number(5, 2**32) for g in generators(300) for _ in range(50)}
    assert {255, 256, 2**31 - 1, 2**31} <= numbers and max(numbers) == 2**32


def test_a_program_comes_back_to_its_places():
    repeats = [g.favoured(range(1000)) == g.favoured(range(1000)) for g in generators(300)]
    assert 60 < sum(repeats) < 200


def test_a_phrase_is_echoed_only_in_an_equal_context():
    def is_echoed(g, first, second):
        return g.echoed(first, object) is g.echoed(second, object)

    assert any(is_echoed(g, "a", "a") for g in generators(100))
    assert not any(is_echoed(g, "a", "b") or is_echoed(g, None, None) for g in generators(100))


def test_the_quick_seeded_choices_are_those_of_the_base_class():
    quick, plain = Seeded(1), Seeded(1)
    for n in range(1, 500):
        assert quick.chance(n / 500) == Choices.chance(plain, n / 500)
        assert quick.pick(range(n)) == Choices.pick(plain, range(n))
