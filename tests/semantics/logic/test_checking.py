"""Static rules, forwards."""

import random
import re
from pathlib import Path

import attrs
import pytest

import semwb
from semantics.logic.complaints import BrokenRule
from semantics.runtime.choices import Seeded
from semantics.text.diagnostics import SemwbWarning
from semwb.kit import Checker, Language


def errors(language, text):
    try:
        language.check(language.parse(text))
    except semwb.Rejected as rejected:
        return [(each.span.text, each.message) for each in rejected.diagnostics]
    return []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + true", [("true", "the type of this is bool, but int is needed")]),
        ("1(2)", [("1", "this is int, so it cannot be called")]),
        (
            "if true then 1 else nil[int]",
            [("nil[int]", "this branch is int list, but the other is int")],
        ),
        ("fst 1", [("1", "the type of this is int, but `s * t` is needed")]),
        ("let x = oops in (x + 1, x(2) :: x)", [("oops", "'oops' is not declared")]),
        ("let p = (oops, 1) in p(snd p)", [("oops", "'oops' is not declared")]),
        ("(if true then 1 else true)(3)", [("true", "this branch is bool, but the other is int")]),
        (
            "let x = a in b + (true < x)",
            [
                ("a", "'a' is not declared"),
                ("b", "'b' is not declared"),
                ("true", "the type of this is bool, but int is needed"),
                ("true < x", "the type of this is bool, but int is needed"),
            ],
        ),
    ],
)
def test_each_mistake_gets_one_message_at_its_place(sample, text, expected):
    assert errors(sample, text) == expected


def test_one_misspelt_name_gets_one_message(sample):
    tried = 0
    for seed in range(40):
        tree = sample.parse(text := sample.show(sample.generate(Seeded(seed))[0]))
        for use in [n.span for n in semwb.kit.walk(tree) if type(n).__name__ == "Var"][seed % 3 :][
            :1
        ]:
            tried += 1
            assert errors(sample, f"{text[: use.start]}oops{text[use.end :]}") == [
                ("oops", "'oops' is not declared")
            ]
    assert tried > 30


def test_epls_scoping_marks_the_same_places_as_its_checker(epl):
    rules = Path(__file__).with_name("epl_scoping.rules")
    declared = attrs.evolve(epl, checker=Checker).extend("scoped", rules=rules).validate()
    damaged = total = 0
    for seed in range(10_000):
        pick = random.Random(seed)
        if len(text := epl.show(epl.generate(Seeded(seed))[0])) > 700:
            continue
        for _ in range(3):
            name = pick.choice(list(re.finditer(r"\b(?:[xyzabcPQRX]|n_1|done|fuel)\b", text)))
            text = text[: name.start()] + pick.choice("xyzPQRw") + text[name.end() :]
        tree = epl.parse(text)
        places = []
        for language in (epl, declared):
            checker = language.checker()
            checker.program(tree)
            places.append(sorted((d.span.start, d.span.end) for d in checker.diagnostics))
        assert places[0] == places[1], text
        damaged, total = damaged + bool(places[0]), total + len(places[0])
        if damaged == 200:
            break
    assert damaged == 200 and total > 400


GRAMMAR = """
start: e                    -> program(e)
?e: a | e "+" a             -> add(left, right)
?a: NUMBER -> int(value) | "pi" -> pi() | "yes" -> yes() | NAME -> var(name) | "(" e ")"
  | "[" (e ("," e)*)? "]"   -> list(*items)
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore " "
"""
RULES = """
static judgment check  program valid done
static judgment type   expression : type
rule P
  e : t
  ---
  Program(e) valid done
rule I
  ---
  Int() : "int"
rule R
  ---
  Pi() : "real"
rule B
  ---
  Yes() : "bool"
rule L
  for e in es: e : *ts
  where len(set(ts)) == 1  or error "the items must be alike"
  ---
  List(es) : ts[0]
"""
BY_TABLE = """
rule Add
  a : s
  b : u
  where (s, u, t) in [("int", "int", "int"), ("real", "real", "real")]
  ---
  Add(a, b) : t
"""
BY_RULES = "".join(
    f"rule {t}\n a : '{t}'\n b : '{t}'\n ---\n Add(a, b) : '{t}'\n" for t in ("int", "real")
)


@pytest.mark.parametrize("addition", [BY_TABLE, BY_RULES], ids=["table", "rules"])
def test_overloading(addition):
    language = Language(name="test", grammar=GRAMMAR, rules=RULES + addition)
    assert errors(language, "pi" + " + pi" * 200) == errors(language, "[1 + 2, 3]") == []
    assert len(errors(language, "[(1 + yes) + pi, pi]")) == 1
    assert (
        errors(language, "[x + x, pi] + 1") == [("x", "no rule of judgment type applies to x")] * 2
    )
    assert errors(language, "[1, pi] + 1") == [("[1, pi]", "the items must be alike")]


def test_a_term_that_raises_is_a_defect_and_no_type_error():
    language = Language(name="test", grammar=GRAMMAR, rules=RULES.replace("ts[0]", "ts[0] / 2"))
    with pytest.raises(BrokenRule, match="rule L"):
        errors(language, "[1]")


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("rule X\n do print(1)\n ---\n Var(x) : 1", "has no effects"),
        ("rule X\n ---\n Var(x) : t", "'t' is not bound here"),
        ("judgment e a => b\nrule X\n 1 => t\n ---\n Var(x) : t", "cannot use the judgment e"),
        (
            "judgment e a => b\nrule X\n where a or error 'no'\n ---\n a => a",
            "only the premises of a static",
        ),
        ("rule X\n Var(x) : t\n ---\n Var(x) : t", "the rule's own goal"),
        ("rule X\n ---\n Var(x) : pi", "'pi' is not the node Pi"),
        ("weight Ad 2", "there is no rule or node Ad"),
        ("draw NAMES = 1", "no terminal or field"),
    ],
)
def test_mistakes_in_the_rules(rules, message):
    with pytest.raises(semwb.Rejected, match=message):
        Language(name="test", grammar=GRAMMAR, rules=RULES + rules).validate()


def test_static_rules_that_nothing_asks_for_are_refused():
    with pytest.raises(semwb.Rejected, match="need a static judgment 'check'"):
        Language(name="test", grammar=GRAMMAR, rules=RULES.replace(" check ", " ok ")).validate()


def test_a_typing_derivation(cli, write, sample):
    ran = cli(
        "derive",
        write("p", "fun x: int => x"),
        "--lang",
        sample.reference,
        "--static",
        "--contexts",
    )
    assert "└─ [T-Var] {x: int} |- x : int" in ran.out and ": int -> int" in ran.out


def test_a_written_type_survives_an_error_in_what_it_annotates(sample):
    found = errors(sample, "(rec f(x: int): int => true)(1)(2)")
    assert [text for text, _ in found] == ["(rec f(x: int): int => true)(1)", "true"]


def test_a_missing_binder_gets_a_warning(sample, rewritten):
    with pytest.warns(SemwbWarning, match="T-Let binds a name, but Let has no `binder`"):
        rewritten(sample, ("binder `let x = a in b`: x in b", "")).validate()


FETCHES = """
static judgment check  program valid done
static judgment type   env |- expression : type
rule P
  {"x": Pi()} |- e : t
  ---
  Program(e) valid done
rule V
  ---
  env |- Var(x) : env[x]
rule I
  ---
  env |- Int() as n : n
rule Add
  env |- a : t
  {**env, "y": t} |- b : u
  ---
  env |- Add(a, b) : u
rule L
  for e, t in zip(es, [env["y"]]): env |- e : t
  for t, e in zip([env["y"]], es): where t is None
  ---
  env |- List(es) : Pi()
"""


def test_an_entry_that_a_conclusion_cannot_fetch_fails_its_rule():
    language = Language(name="test", grammar=GRAMMAR, rules=FETCHES).validate()
    assert errors(language, "x") == []
    assert errors(language, "x + z") == [("z", "'z' is not declared")]


def test_a_phrase_that_is_written_elsewhere_is_not_blamed():
    language = Language(name="test", grammar=GRAMMAR, rules=FETCHES).validate()
    assert [place for place, _ in errors(language, "1 + [y]")] == ["y"]


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ("t == Pi() or Yes()", "not compared with anything"),
        ('t != "int" and "real"', "not compared with anything"),
        ("t != Pi", "Pi is a class"),
        ("t not in (Pi, Yes)", "is a class"),
        ("t is not Pi()", "tells objects apart"),
    ],
)
def test_a_comparison_that_always_has_one_answer_gets_a_warning(test, message):
    rules = FETCHES.replace("  env |- a : t\n", f"  env |- a : t\n  where {test}\n")
    with pytest.warns(SemwbWarning, match=message):
        Language(name="test", grammar=GRAMMAR, rules=rules).validate()
