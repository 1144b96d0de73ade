"""Each kind of side condition in each kind of rule. docs/rules.md states the same table."""

import warnings

import pytest

import semwb
from semantics.rules.runner import Goal
from semantics.runtime.choices import Seeded
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semwb.kit import Language

GRAMMAR = "start: NUMBER -> num(value)\nNUMBER: /[0-9]+/"
HEADER = """
phrases e: start
static judgment check  program valid done
static judgment twice  number doubled result
rule Twice
  ---
  n doubled 2 * n
rule Any
  ---
  e valid done
"""
DOMAINS = {"ENV": {"x": 1, "hidden": None}, "ROWS": [(0, 5), (1, 6), (1, 7)], "XS": [1, 2]}
FAILS, RAISES, REFUSED = "fails", "raises", "refused"


def language(rules, **domains):
    defined = Language(name="t", grammar=GRAMMAR, rules=HEADER + rules, domains=DOMAINS | domains)
    return defined.validate()


def attempted(defined, task):
    outcome, result = defined.attempt(task, IO(), Limits())
    if outcome.ending is semwb.Ending.NORMAL:
        return result or FAILS
    return FAILS if outcome.kind == "no rule applies" else RAISES


def in_a_rule_that_runs(premises):
    defined = language(f"judgment probe  a ~> b\nrule P\n {premises}\n ---\n e ~> [r]")
    return attempted(defined, Goal("probe", None))


def in_logic(mood, premises):
    defined = language(f"{mood} probe  a ~> b\nrule P\n {premises}\n ---\n e ~> r")
    return attempted(defined, lambda run: defined.theory.results("probe", (), None))


def in_a_property(premises):
    seen = []
    rules = f"property P\n given e\n {premises}\n do SEEN.append(r)\n ---\n where True"
    [result] = semwb.test(language(rules, SEEN=seen), 1, shrink=False, vary=False).results
    return RAISES if result.counterexample else seen or FAILS


def in_the_generator(premises):
    defined = language(f"weight Any 0\ngenerate rule P\n {premises}\n ---\n Num(r) valid done")
    try:
        return sorted({defined.generate(Seeded(seed))[0].value for seed in range(12)})
    except semwb.Rejected:
        return FAILS
    except Exception:
        return RAISES


COLUMNS = {
    "runs": in_a_rule_that_runs,
    "static": lambda premises: in_logic("static judgment", premises),
    "relation": lambda premises: in_logic("relation", premises),
    "property": in_a_property,
    "generator": in_the_generator,
}
# A list holds the values of `r` that the premises give.
TABLE = {
    "where r = 1 + 2": ([3], [3], [3], [3], [3]),
    "where (1, r) = (2, 3)": (FAILS, FAILS, FAILS, FAILS, FAILS),
    "where (1, r) == (1, 3)": (REFUSED, [3], [3], [3], [3]),
    "where r = 1; where r = 1": (REFUSED, [1], [1], [1], [1]),
    "where r = 1; where r = 2": (REFUSED, FAILS, FAILS, FAILS, FAILS),
    "where r = ENV['x']": ([1], [1], [1], [1], [1]),
    "where r = ENV['y']": (RAISES, FAILS, FAILS, FAILS, FAILS),
    "where r = XS[-1]": ([2], FAILS, FAILS, FAILS, FAILS),
    "where r = 1; where t = ENV['hidden']": ([1], [1], [1], [1], FAILS),
    "where r = ENV['y'].real": (RAISES, FAILS, RAISES, RAISES, FAILS),
    "where r = 1 + ENV['y']": (RAISES, RAISES, RAISES, RAISES, FAILS),
    "where r = 1 // 0": (RAISES, RAISES, RAISES, RAISES, RAISES),
    "where (1, r) in ROWS": (REFUSED, [6], [6, 7], [6, 7], [6, 7]),
    "where (2, r) in ROWS": (REFUSED, FAILS, FAILS, FAILS, FAILS),
    "where (1, r) in ROWS; where r > 6": (REFUSED, FAILS, [7], [7], [7]),
    "where r = 1; where r in XS": ([1], [1], [1], [1], [1]),
    "where r = 1; where r > 1": (FAILS, FAILS, FAILS, FAILS, FAILS),
    "where r = 1; where [r] == (r,)": (FAILS, [1], [1], [1], [1]),
    "where r = 1; where r == True": ([1], FAILS, FAILS, FAILS, FAILS),
    "where r = 1; where map(bool, [0])": ([1], [1], RAISES, RAISES, [1]),
    "where r = 1; where XS.count": ([1], [1], RAISES, RAISES, [1]),
    "where r = 1; where (n for n in XS)": ([1], REFUSED, REFUSED, REFUSED, REFUSED),
    "where r = 1; for n in XS: where n > 0": ([1], [1], [1], [1], [1]),
    "where r = 1; for n in XS: where n > 1": (FAILS, FAILS, FAILS, FAILS, FAILS),
    "where r = 1; for (0, n) in ROWS: where n > 0": (FAILS, FAILS, FAILS, FAILS, FAILS),
    "where r = 1; for n in XS: where (1, m) in ROWS": (REFUSED, [1], [1], [1], [1]),
    "for n in XS: n doubled *ms; where r = sum(ms)": ([6], [6], [6], [6], [6]),
    "for n in XS: n doubled *ms; where r = int(type(ms) is list)": ([1], [0], [0], [1], [0]),
}


@pytest.mark.parametrize("row", TABLE)
def test_what_a_side_condition_does(row):
    def cell(column):
        try:
            return column(row.replace("; ", "\n "))
        except semwb.Rejected:
            return REFUSED

    with warnings.catch_warnings(action="ignore"):
        found = {name: cell(column) for name, column in COLUMNS.items()}
    assert found == dict(zip(COLUMNS, TABLE[row], strict=True))


@pytest.mark.parametrize("test", ["map(bool, XS)", "[1 > 2]", "XS and zip(XS, XS)"])
def test_a_static_test_that_is_always_true_gets_a_warning_when_it_loads(test):
    with pytest.warns(UserWarning, match="always true"):
        language(f"static judgment probe  a ~> b\nrule P\n where {test}\n ---\n e ~> 1")


def test_or_else_when_it_is_tried():
    with pytest.warns(UserWarning, match="always true"):
        in_logic("static judgment", "where r = 1\n where XS.count")
