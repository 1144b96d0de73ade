"""Each side of skeme has its own primitives, and the two sets mean the same."""

import collections
import itertools
import random
import subprocess
import sys

import attrs
import pytest

import semwb
from languages.skeme import library
from languages.skeme.effects import EFFECTS
from languages.skeme.primitives import PRIMITIVES, STANDARD
from machines.secd import values as v
from machines.secd.primitives import OPERATIONS, perform
from machines.secd.printing import Brief
from machines.secd.values import EMPTY, Character, List, Pair, Symbol, list_of
from proofs.mutation.mutants import mutants_of
from proofs.mutation.score import equivalents
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, Meter
from semantics.runtime.outcomes import Fault, Limit

SKEME = semwb.language("skeme")
SIDES = ("reference", "machine")

INDICES = [-1, 0, 1, 2, 3, 4, 9, 10]
INTEGERS = [*INDICES, -7, 7, 2**53 + 1, -(3**200), 10**400, -(10**400)]
REALS = [0.0, -0.0, 1.0, 2.0, -2.5, 0.1, 2.0**53, 709.0, 710.0, 1e308, -1e308, 1e-200]
CHARACTERS = [Character(c) for c in "/09:@AZ[`az{ \t\néÉß٣"]
STRINGS = ["", "a", "A", "ab", "aba", "abba", "b", "ba", "é", "ab" * 300]
OTHERS = [
    *(True, False, Symbol("a"), Symbol("a"), Symbol("b")),
    *(v.Promise(None, None), v.Promise(None, None, False), v.Promise(None, None, 1)),
    *(v.Lambda((), None, None), v.Macro((), None, None)),
    *(library.BUILT_IN[name] for name in ("first", "print", "eval", "if")),
]


def structures():
    """Each is made twice, so that some are equal and yet not the same."""
    pairs = [Pair(1, 2), Pair(1, 2.0), Pair("a", Pair(list_of([1]), 2)), Pair(list_of([1]), 0)]
    rows = [[1], [1.0], [True], [1, 2], [2, 1], [1, 1, 2], [1, 1, 1, 2, 3], list(range(200))]
    lists = [list_of(row) for row in rows]
    nested = [lists[:4], pairs, [pairs[0], lists[3], 3], [EMPTY], CHARACTERS[:7], STRINGS[:4]]
    return [EMPTY, *pairs, *lists, *[list_of(row) for row in nested]]


STRUCTURES = structures() + structures()
VALUES = INTEGERS + REALS + CHARACTERS + STRINGS + OTHERS + STRUCTURES
# Three or more operands are mostly of types that go together.
ROWS = [
    *([pool] * 4 for pool in (VALUES, INTEGERS, INTEGERS + REALS, CHARACTERS, STRINGS, STRUCTURES)),
    *([pool, INDICES, INDICES] for pool in (STRINGS, STRUCTURES)),
]


def spread(seed, most):
    dice = random.Random(seed)
    yield from [(), *itertools.product(VALUES)]
    pairs = list(itertools.product(VALUES, repeat=2))
    yield from pairs if most >= 2 else dice.sample(pairs, 20)
    for row in ROWS * (100 if most >= 3 else 2):
        yield tuple(dice.choice(pool) for pool in row[: dice.choice((3, 4))])


def exactly(value):
    """A key that tells 1, 1.0 and #t apart, and an operand's own pair from a copy of it."""
    if type(value) is List:
        return [exactly(item) for item in v.items(value)]
    if type(value) is Pair and value not in STRUCTURES:
        return "new pair", exactly(value.first), exactly(value.rest)
    return type(value), value


def attempt(function, *arguments, steps=10**6):
    with Meter(Limits(steps)) as meter:
        try:
            value = function(*arguments)
        except Fault as fault:
            return (fault.kind, fault.detail), 0
        except Limit as limit:
            return (limit.kind, limit.amount), 0
    return ("value", exactly(value)), meter.spent


def test_the_machine_has_every_primitive_but_the_effects():
    assert set(OPERATIONS) == set(STANDARD) == set(PRIMITIVES) - set(EFFECTS)
    assert set(EFFECTS) == {"print", "newline", "read", "gensym", "random"}


@pytest.mark.parametrize("name", sorted(STANDARD))
def test_the_two_tables_agree(name):
    endings, io = collections.Counter(), IO()
    for operands in spread(name, OPERATIONS[name].most):
        ours, our_steps = attempt(STANDARD[name].call, io, operands)
        theirs, their_steps = attempt(perform, name, operands)
        assert ours == theirs, [str(Brief(operand)) for operand in operands]
        assert their_steps <= 2 * our_steps + 30, [str(Brief(operand)) for operand in operands]
        endings[ours[0]] += 1
    assert endings["value"]


LONG, TEXT, VAST = list_of(range(5000)), "a" * 50_000, 7**50_000
BULK = {
    "add sub mul div n_eq n_le eqv?": (VAST, VAST + 1),
    "append equal? sublist?": (LONG, list_of(range(5000))),
    "reverse": (LONG,),
    "list": range(5000),
    "list-ref": (LONG, 4999),
    "sublist": (LONG, 1, 4999),
    "memv member": (-1, LONG),
    "assv assoc": (-1, list_of([Pair(1, 2)] * 5000)),
    "alist?": (list_of([Pair(1, 2)] * 5000),),
    "list->string": (list_of([Character("a")] * 5000),),
    "string-append string<? substring? eq?": (TEXT, TEXT),
    "string-reverse palindrome? string->list string->symbol": (TEXT,),
    "substring": (TEXT, 1, 40_000),
    "make-string": (50_000,),
}


@pytest.mark.parametrize("name", " ".join(BULK).split())
def test_bulk_work_costs_both_sides_about_the_same(name):
    [operands] = [operands for names, operands in BULK.items() if name in names.split()]
    ours, our_steps = attempt(STANDARD[name].call, IO(), operands)
    theirs, their_steps = attempt(perform, name, operands)
    assert ours == theirs and ours[0] == "value"
    assert 500 < our_steps <= 2 * their_steps <= 4 * our_steps


@pytest.mark.parametrize(
    ("name", "operands", "kind"),
    [
        ("make-string", (2**24 + 1,), "string length"),
        ("string-append", ("a" * 2**20,) * 17, "string length"),
        ("mul", (2 ** (2**19),) * 2, "number size"),
        ("add", (2 ** (2**20 - 1),) * 2, "number size"),
    ],
    ids=lambda value: value if type(value) is str else "",
)
def test_both_sides_have_the_same_limits(name, operands, kind):
    ours, _ = attempt(STANDARD[name].call, IO(), operands, steps=10**8)
    assert ours == attempt(perform, name, operands, steps=10**8)[0] and ours[0] == kind


def confuse(monkeypatch, side, name, other):
    if side == "reference":
        monkeypatch.setattr(STANDARD[name], "call", STANDARD[other].call)
    else:
        monkeypatch.setitem(OPERATIONS, name, OPERATIONS[other])


def printed(text):
    return [semwb.run(semwb.parse(text, "skeme"), on=side).output for side in SIDES]


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("mul", "add"),
        ("n_le", "n_lt"),
        ("member", "memv"),
        ("eqv?", "n_le"),
        ("reverse", "list-copy"),
        ("string-reverse", "string-copy"),
        ("char-upcase", "char-downcase"),
    ],
)
def test_fuzz_finds_a_wrong_primitive_on_either_side(monkeypatch, side, name, other):
    printed("")  # each side keeps the library that it has run, so that must be the right one
    confuse(monkeypatch, side, name, other)
    report = semwb.fuzz(SKEME, 500, seed=0, jobs=1, stop_after=1, shrink=name in ("mul", "member"))
    [finding] = report.findings
    assert semwb.diff(finding.program).verdict == "differ"


@pytest.mark.parametrize(
    ("side", "outputs"), [("reference", ["13", "42"]), ("machine", ["42", "13"])]
)
@pytest.mark.parametrize("form", ["(* 6 7)", "(apply * '(6 7))", "(eval (list * 6 7))"])
def test_neither_side_runs_the_others_primitive(monkeypatch, side, outputs, form):
    printed("")
    confuse(monkeypatch, side, "mul", "add")
    assert printed(f"(print {form})") == outputs


def test_a_primitive_that_is_derived_from_a_standard_one_is_not_standard():
    assert not attrs.evolve(STANDARD["add"], call=STANDARD["mul"].call).is_standard


EXTENSION = """
import semwb
from languages.skeme import library
from languages.skeme.primitives import PRIMITIVES
from languages.skeme.primitives.table import primitive

primitive("cube", "number")(lambda x: x**3)
primitive("length", "any")(lambda value: -1)
library.BUILT_IN.update(PRIMITIVES, plus=PRIMITIVES["add"])
program = semwb.parse("(print (list (cube 3) (length 0) (plus 1 2) (eq? plus +)))", "skeme")
print(*[semwb.run(program, on=side).output for side in ("reference", "machine")])
"""


def test_both_sides_have_what_an_extension_adds_or_replaces(root):
    """In a process of its own, because the tables are global."""
    ran = subprocess.run(
        [sys.executable, "-c", EXTENSION], capture_output=True, text=True, cwd=root
    )
    assert ran.stdout == "(27 -1 3 #t) (27 -1 3 #t)\n", ran.stderr


def test_mutation_reaches_both_sets_and_lists_no_stale_name():
    mutants = mutants_of(SKEME, [SKEME.target()])
    reached = {(m.part, m.owner.__module__) for m in mutants if callable(m.owner)}
    for module in ("numbers", "lists", "strings", "table"):
        assert ("rules", f"languages.skeme.primitives.{module}") in reached
        assert ("machine", f"machines.secd.primitives.{module}") in reached
    assert set(equivalents(SKEME)) <= {mutant.name for mutant in mutants}
