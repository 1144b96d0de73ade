"""The evaluator of plain Python gives what Python gives, on real integers and on symbolic ones."""

import operator

import attrs
import pytest

SAMPLES = [-7, -2, -1, 0, 1, 2, 3, 8, 2**70]


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


@attrs.define
class Pair:
    left: int
    right: int = 4

    @property
    def total(self):
        return self.left + self.right


class Base:
    def __init__(self, z):
        self.z = z

    def scaled(self, by=2, *, plus=0):
        return self.z * by + plus


class Derived(Base):
    def scaled(self, *given):
        return super().scaled(*given, plus=1)


def arithmetic(z):
    return [z // 3, z % -3, 7 // z, *divmod(z, -2), z**2, z << 2, z >> 1, z & 3, ~z, -z, abs(z)]


def truths(z):
    return [z and 5, z or 5, not z, 0 < z <= 2, bool(z) + True, z is None, z == "1", int(z > 0)]


def membership(z):
    return [z in {1, 2}, z not in (0, True), z in range(-2, 3), z in {8: 0}, (z, 1) in [(3, 1)]]


def lookups(z):
    return [{1: 10, 8: 80}.get(z, -1), [5, 6, 7][z]]


def builtins(z):
    pairs = [a * b for a, b in zip(reversed([z, 2]), (3, 4), strict=True)]
    return [min(z, 1), max([z, 0, -5]), sum(pairs), any(x > 2 for x in (z, 1)), operator.neg(z)]


def loops(z):
    found = []
    for i, x in enumerate([z, 2, z + 1], 1):
        if x == 0:
            break
        if x > 2:
            continue
        found += [i]
    else:
        found.append(-1)
    while (count := len(found)) < 3:
        found.append(count)
    return found


def patterns(z):
    match Pair(z, 1), z:
        case Pair(0 | 1, right=r), _:
            return [r]
        case Pair(int(n)), m if m > 2:
            return [n, m]
        case _, None:
            return []
    return [-1]


def objects(z):
    pair = alias = Pair(z)
    pair.left += 1
    table = {**{"a": z}, "b": 2} | {"a": 9}
    late = [lambda: i + z for i in range(2)]  # noqa: B023
    return [alias.total, Derived(z).scaled(3), table["a"], late[0](), isinstance(z, bool)]


def test_a_builtin_that_is_only_partly_known_is_refused_and_not_blamed():
    from proofs.induction.plain.evaluator import Evaluator
    from proofs.symbolic.paths import Cut

    with pytest.raises(Cut, match="`max` is given arguments"):
        Evaluator().call(lambda: max(1, -2, key=abs), [])


def ending(run, *arguments):
    try:
        return [(type(value) is bool, value) for value in run(*arguments)]
    except (ZeroDivisionError, IndexError) as exception:
        return type(exception)


@pytest.mark.parametrize(
    "function", [arithmetic, truths, membership, lookups, builtins, loops, patterns, objects]
)
def test_each_input_takes_one_path_and_gets_pythons_result(function):
    import z3

    from proofs.induction.cases import cases
    from proofs.induction.plain.evaluator import Evaluator
    from proofs.symbolic.integers import Symbolic, term_of
    from proofs.symbolic.paths import Budget

    def at(z, term):
        return z3.simplify(z3.substitute(term, (z3.Int("z"), term_of(z))))

    found = []
    for case in cases(Budget(32, 10, 60)):
        with case.followed():
            result = ending(Evaluator().call, function, [Symbolic(z3.Int("z"))])
        for z in [z for z in SAMPLES if z3.is_true(at(z, z3.And(case.facts)))]:
            is_list = type(result) is list
            values = is_list and [(b, at(z, term_of(v)).as_long()) for b, v in result]
            found.append((z, values if is_list else result))
    expected = [(z, ending(function, z)) for z in SAMPLES]
    assert sorted(found) == expected
    assert [(z, ending(Evaluator().call, function, [z])) for z in SAMPLES] == expected
