"""Hints do what they say, and some things need none."""

import collections

import pytest

from semantics.runtime.choices import Seeded
from semantics.syntax.tree import walk
from semwb.kit import Language

GRAMMAR = r"""
start: d e                          -> program(names, body)
d: item*
item(name, type): "var" NAME ":" t ";"
?t: "int"                           -> int()
  | "[" t "]"                       -> array(item)
?e: a | e "+" a                     -> add(left, right)
?a: NUMBER                          -> num(value)
  | NAME                            -> var(name)
  | "@" NUMBER                      -> loc(address)
  | a "[" e "]"                     -> index(array, at)
  | "(" e ")"
  | "par" NAME ":" t                -> parameter(name, type)
NAME: /[a-z]/
NUMBER: /[0-9]+/
%ignore /\s+/
"""
RULES = """
static judgment check    program valid done
static judgment sound    type sound done
static judgment declare  items declare env
static judgment type     env |- expression : type

rule T-Program
  ds declare env
  env |- e : Int()
  ---
  Program(ds, e) valid done
rule S-Int
  ---
  Int() sound done
rule S-Array
  t sound done
  ---
  Array(t) sound done
rule D-End
  ---
  [] declare {"a": Array(Int())}
rule D-Item
  t sound done
  rest declare env
  ---
  [Item(x, t), *rest] declare {**env, x: t}
rule D-Parameter
  rest declare env
  ---
  [Parameter(x, t), *rest] declare {**env, x: t}
rule T-Num
  ---
  env |- Num(n) : Int()
rule T-Var
  where t = env[x]
  ---
  env |- Var(x) : t
rule T-Loc
  where t = env[l]
  ---
  env |- Loc(l) : t
rule T-Add
  env |- a : Int()
  env |- b : Int()
  ---
  env |- Add(a, b) : Int()
rule T-Index
  env |- a : Array(t)
  env |- b : Int()
  ---
  env |- Index(a, b) : t
"""


def language(hints=""):
    return Language(name="hinted", grammar=GRAMMAR, rules=RULES + hints)


def nodes(hints=""):
    definition = language(hints)
    return [node for seed in range(40) for node in walk(definition.generate(Seeded(seed))[0])]


def counts(hints=""):
    return collections.Counter(type(node).__name__ for node in nodes(hints))


@pytest.mark.parametrize("name", ["T-Index", "Index"])
def test_a_weight_scales_a_rule_in_a_chain_too(name):
    assert counts(f"weight {name} 0.001")["Index"] < counts()["Index"] / 20


def test_an_address_needs_no_weight():
    assert "Loc" not in counts() and "T-Loc" not in language().covered_rules
    assert "T-Loc" in language("weight T-Loc 1").covered_rules


def test_a_rule_for_another_kind_of_list_is_not_used():
    assert counts()["Item"] and "Parameter" not in counts()


def test_a_declared_type_is_shallow():
    assert max(len(list(walk(n.type))) for n in nodes() if type(n).__name__ == "Item") < 10


def test_a_template_may_read_its_goal():
    template = """
generate rule Seven
  where n = 77 if t == Int() else 0
  where n
  ---
  env |- Num(n) : t
weight T-Num 0
"""
    assert {node.value for node in nodes(template) if type(node).__name__ == "Num"} == {77}


def test_a_template_may_have_a_premise_on_its_own_subject():
    template = "generate rule Same\n env |- e : Int()\n ---\n env |- e : Array(Array(Array(t)))\n"
    assert [each.rule.name for each in language(template).theory.templates] == ["Same"]


def test_programs_found_by_trial_heed_a_weight_of_zero():
    rules = """
static judgment check  program valid done
rule Small
  where str(n + 1).endswith("4")
  ---
  Num(n) valid done
rule Any
  ---
  Num(n) valid done
weight Any 0
"""
    grammar = "start: NUMBER -> num(value)\nNUMBER: /[0-9]+/"
    definition = Language(name="trial", grammar=grammar, rules=rules)
    assert {definition.generate(Seeded(seed))[0].value % 10 for seed in range(12)} == {3}
