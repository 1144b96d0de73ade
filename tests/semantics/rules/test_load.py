import random

import pytest

from semantics.rules.ruleset import RuleSet
from semantics.text.diagnostics import Rejected
from semantics.text.source import Source


@pytest.mark.parametrize(
    ("premise", "conclusion", "line", "culprit", "message"),
    [
        ("env |- a => m", "env |- Pair(a, b) => m + k", 7, "k", "'k' is not bound"),
        ("env |- c => m", "env |- Pair(a, b) => m", 5, "c", "'c' is not bound"),
        ("env |- a => b", "env |- Pair(a, b) => b", 5, "b", "'b' is bound twice"),
        ("where m = 1", "env |- Pair(a, a) => m", 7, "a", "'a' is bound twice"),
        ("where env = 1", "env |- Pair(a, b) => 1", 5, "env", "'env' is bound twice"),
        ("for x in a: env |- x => v", "env |- Many(a) => v", 7, "v", "'v' is not bound"),
        ("where Box(n) = a or raise Fault(n)", "env |- Many(a) => n", 5, "n", "'n' is not bound"),
        ("where m = 1", "env |- Piar(a, b) => m", 7, "Piar", "unknown constructor"),
        ("where m = Bx(1)", "env |- Pair(a, b) => m", 5, "Bx", "unknown constructor"),
        ("where m = 1", "env |- Pair(a) => m", 7, "Pair(a)", "has 2 fields, not 1"),
        ("where m = 1", "env |- Pair(a, b, c) => m", 7, "Pair(a, b, c)", "has 2 fields, not 3"),
        ("where m = 1", "env |- Pair(lft=a) => m", 7, "Pair(lft=a)", "no field 'lft'"),
        (
            "where m = Box(1, 2)",
            "env |- Pair(a, b) => m",
            5,
            "Box(1, 2)",
            "does not fit Box(value)",
        ),
        (
            "where m = explode()",
            "env |- Pair(a, b) => m",
            5,
            "explode()",
            "does not fit explode(n)",
        ),
        ("where m = 1", "env |- Pair => m", 7, "Pair", "would be a variable"),
        ("where done = 1", "env |- Pair(a, b) ==> 1", 7, "1", "only gives 'done'"),
        ("env |- a ==> True", "env |- Pair(a, b) => 1", 5, "True", "only gives 'done'"),
        ("where io = 1", "env |- Pair(a, b) => 1", 5, "io", "cannot be a variable"),
        ("do a = 1", "env |- Pair(a, b) => 1", 5, "a", "cannot be assigned"),
        ("do import os", "env |- Pair(a, b) => 1", 5, "import os", "an effect is"),
        ("where (m := 1)", "env |- Pair(a, b) => 1", 5, "m := 1", "cannot use ':='"),
        ("env |- a => m + 1", "env |- Pair(a, b) => 1", 5, "m + 1", "not a pattern"),
        ("where m = 1 +", "env |- Pair(a, b) => 1", 5, "1 +", "not a term"),
        ("env |- a -> m", "env |- Pair(a, b) => 1", 5, "env |- a -> m", "no declared judgment"),
        ("a => m", "env |- Pair(a, b) => 1", 5, "a => m", "has 1 context before '|-', not 0"),
        ("where 'é' == ñ", "env |- Pair(a, b) => 1", 5, "ñ", "'ñ' is not bound"),
    ],
)
def test_a_mistake_is_reported_at_its_place(toy, premise, conclusion, line, culprit, message):
    [mistake] = toy.mistakes(f"rule Mine\n  {premise}\n  ---\n  {conclusion}\n")
    assert (mistake.span.line, mistake.span.text) == (line, culprit)
    assert mistake.message.startswith("rule Mine: ") and message in mistake.message


def test_mistakes_come_all_at_once_with_suggestions(toy):
    first, second = toy.mistakes(
        "rule A\n ---\n env |- Piar(a, b) => 1\nrule B\n ---\n count ~> cuont\n"
    )
    assert (first.hint, second.hint) == ("did you mean 'Pair'?", "did you mean 'count'?")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rule A\n n ~> n\n", "a bar of dashes"),
        ("rule A\n ---\n n ~> n\n n ~> n\n", "expected 'rule'"),
        ("rule A\n ---\n n ~> (n\n", "'(' is never closed"),
        ("rule A\n ---\n n ~> 'n\n", "string is never closed"),
        ("rule Lit\n ---\n n ~> n\n", "already is a rule Lit"),
        ("judgment eval a -> b\n", "already declared"),
        ("judgment other e |- a => b\n", "would be written alike"),
        ("judgment broken a\n", "a judgment needs"),
        ("state store\n", "a state needs"),
        ("state store = nothing\n", "'nothing' is not bound"),
    ],
)
def test_mistakes_in_the_structure(toy, text, message):
    assert message in toy.mistakes(text)[0].message


def siblings(first, second):
    return "".join(
        f"rule {name}\n {premises}\n ---\n env |- Pair(a, b) => 0\n"
        for name, premises in (("A", first), ("B", second))
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("env |- a => True", "env |- a => False"),
        ("env |- a => 0", "env |- a => False"),
        ("env |- a => 0", "env |- a => n\n where n != 0"),
        ("env |- a => True", "env |- a => t\n where not t"),
        ("env |- a => []", "env |- a => [x, *xs]"),
        ("env |- a => 1 | 2", "env |- a => 3"),
        ("env |- a => Box(0)", "env |- a => Box(1)"),
        ("env |- a => (0, True)", "env |- a => (_, False)"),
        ("env |- a => v", "env |- a => raises _"),
        ("where a < b", "where a >= b"),
        ("where a < b", "where b < a"),
        ("where a == 1", "where a == 2"),
        ("where a in env", "where a not in env"),
        ("where a is None", "where a is not None"),
        ("where explode(a)", "where not explode(a)"),
        ("where a and b", "where not b"),
        ("where a", "otherwise"),
    ],
)
def test_plainly_disjoint_rules_load(toy, first, second):
    assert {"A", "B"} <= toy.load(siblings(first, second)).rules.keys()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("env |- a => v", "env |- a => w"),
        ("env |- a => True", "env |- a => v"),
        ("env |- a => True", "env |- b => False"),
        ("env |- a => 1 | 2", "env |- a => 2"),
        ("env |- a => Term()", "env |- a => Lit(_)"),
        ("env |- a => [x]", "env |- a => [x, *xs]"),
        ("env |- a => (0, _)", "env |- a => (_, 0)"),
        ("env |- a => raises Jump(_)", "env |- a => raises Abrupt()"),
        ("where a <= b", "where a >= b"),
        ("where a == 1", "where a == True"),
        ("where a != 1", "where a != 2"),
        ("where a or b", "where not b"),
        ("where a or raise Fault('x')", "where not a"),
        ("otherwise", "otherwise"),
    ],
)
def test_rules_that_may_both_apply_are_refused(toy, first, second):
    [mistake] = toy.mistakes(siblings(first, second))
    assert "rule B: it may apply together with rule A" in mistake.message


def test_an_extension_adds_replaces_and_removes(toy):
    rules = toy.load(
        "", "replace rule Lit\n ---\n env |- Lit(v) => -v\nremove rule Say\nrule New\n ---\n n ~> n"
    )
    assert list(rules.rules) == ["Lit", "Throw", "New"]
    assert toy.value(rules, toy.Lit(2)) == -2


@pytest.mark.parametrize("text", ["remove rule Sya", "replace rule Sya\n ---\n n ~> n"])
def test_a_misspelt_rule_name_is_an_error(toy, text):
    [mistake] = toy.mistakes("", text)
    assert (str(mistake.span).split(":")[0], mistake.hint) == ("more.rules", "did you mean 'Say'?")


def test_printed_rules_load_again(epl):
    again = RuleSet([Source("printed", str(epl.ruleset))], epl.ruleset.vocabulary)
    assert str(again) == str(epl.ruleset)


def test_damaged_rules_load_or_get_a_located_message(epl):
    text, chance = epl.rules[0].text, random.Random(0)
    refused = 0
    for _ in range(150):
        at = chance.randrange(len(text))
        junk = chance.choice(
            ["", "(", "|-", "=>", "\n", "*", "=", ":", "'", "raises ", ",", "\\", "for "]
        )
        try:
            RuleSet(
                [Source("damaged", text[:at] + junk + text[at + chance.randrange(12) :])],
                epl.ruleset.vocabulary,
            )
        except Rejected as rejected:
            refused += 1
            assert all(diagnostic.span for diagnostic in rejected.diagnostics)
    assert refused > 50
