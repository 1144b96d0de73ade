"""Forms, contexts and restricted metavariables."""

import pytest

import semwb
from semwb.kit import Language

GRAMMAR = """
start: e                                -> program(e)
?e: a | e "+" a                         -> add(left, right)
?a: NUMBER -> num(n) | "(" e ")" | "[" (e ("," e)*)? "]" -> list(*items)
NUMBER: /[0-9]+/
%ignore " "
"""
HEADING = """
phrases e, a, b: e
phrases es: e*
phrases v: value
phrases vs: value*
phrases m, n: NUMBER
form value = `n` | `[vs]`
judgment step e --> e
rule Sum
  ---
  `m + n` --> Num(m + n)
"""


def declared(rules):
    return Language(name="forms", grammar=GRAMMAR, rules=HEADING + rules).validate()


def test_a_context_splits_at_the_first_unfinished_part():
    language = declared("context E = `E + e` | `v + E` | `[vs, E, es]`")
    e = language.parse("1 + [2, [3], (4 + 5) + 6, 7 + 8]").e
    context, value = (language.theory.vocabulary[name] for name in ("E", "value"))
    plug, redex = context(e)
    assert (str(redex), str(plug(language.nodes["Num"](9)))) == (
        "4 + 5",
        "1 + [2, [3], 9 + 6, 7 + 8]",
    )
    assert not value(e) and value(language.parse("[1, []]").e)
    assert all(plug(part) == e for plug, part in context.splits(e))
    assert "7 + 8" not in [str(part) for _, part in context.splits(e)]


def test_a_restricted_metavariable_matches_only_its_form():
    language = declared("""
        rule Left
          where not value(a)
          a --> a'
          ---
          `a + [es]` --> `a' + [es]`
        rule Append
          ---
          `v + [es]` --> `[v, es]`
    """)
    found = semwb.steps(semwb.parse("1 + 2 + [4]", language))
    assert [step.rule for step in found.steps] == ["Sum", "Append"] and str(found.last) == "[3, 4]"


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("context E = `E + E`", "exactly one context"),
        ("context E = `a + b`", "exactly one context"),
        ("context E = `E + e`\nform f = `E + e`", "cannot contain a context"),
        ("form Add = `n`", "is taken"),
        ("form value = `n`", "already declared"),
        ("binder `a + b`: a in b", "which node is a variable"),
        ("variable Nun", "there is no node Nun"),
        ("variable Num\nbinder `a + b`: x in b", "'x' is not in this line"),
    ],
)
def test_mistakes(rules, message):
    with pytest.raises(semwb.Rejected, match=message):
        declared(rules)
