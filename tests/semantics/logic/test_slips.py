"""What a newcomer writes by mistake gets a message, and never a wrong answer."""

import json

import pytest

import semwb
from semantics.definition.review import review
from semantics.logic.sharing import extended
from semwb.kit import Language

GRAMMAR = """
start: e -> program(e)
?e: NAME -> var(name) | "0" -> nil() | "(" e "+" e ")" -> sum(a, b) | "(" e "|" e ")" -> par(a, b)
  | "tau" e -> tau(e) | "new" NAME "." e -> new(name, e) | "if" e ["else" e] "end" -> if(a, b)
  | "let" p "in" e -> let(p, e) | "case" p "of" e -> case(p, e)
?p: NAME -> bind(name) | "_" -> any() | "<" p "," p ">" -> both(a, b)
NAME: /[a-z]+[0-9]*/
%ignore /\\s+/
"""
RULES = """
phrases a, b, c, e: e
phrases x: NAME
variable Var
binder `new x. e`: x in e
binder Let(p, e): p in e
binder Case(p, e): p in e
relation step  e --> e
rule Tau
  ---
  `tau a` --> a
rule Left
  a --> c
  ---
  `(a + b)` --> c
rule Right
  b --> c
  ---
  `(a + b)` --> c
rule Both
  a --> a2
  b --> b2
  ---
  `(a | b)` --> `(a2 | b2)`
rule Else
  ---
  `if a else b end` --> b
"""


def defined(more="", rules=RULES):
    return Language(name="test", grammar=GRAMMAR, rules=rules + more).validate()


def verdict(tmp_path, conclusion, case, premise="where True"):
    language = defined(f"property P\n  given a\n  {premise}\n  ---\n  {conclusion}\n")
    (tmp_path / "case").write_text(case)
    return semwb.test(language, replay=tmp_path / "case").verdict


def test_a_conclusion_that_only_collects_successors_is_rejected(tmp_path):
    with pytest.raises(semwb.Rejected, match="cannot fail"):
        verdict(tmp_path, "a --> *bs", "0")


def test_a_list_of_tests_gets_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="true unless it is empty"):
        verdict(tmp_path, "where [b == a for b in step(a)]", "tau 0")


def test_two_counts_cannot_share_a_name(tmp_path):
    with pytest.raises(semwb.Rejected, match="already a count n"):
        verdict(tmp_path, "where a", "0", "count n when False\n  count n when True")


@pytest.mark.parametrize(
    ("conclusion", "expected"),
    [
        ("where a.b.e in step(a)", "holds"),
        ("where a.b.e not in step(a)", "fails"),
        ("where a in step(a)", "fails"),
        ("where True and [a] == (a,)", "holds"),
        ("where [a] != (a,)", "fails"),
    ],
)
def test_equality_inside_a_term(tmp_path, conclusion, expected):
    assert verdict(tmp_path, conclusion, "(tau new x. x + tau new y. y)") == expected


def successors(text):
    language = defined()
    step = language.theory.definition.judgments["step"]
    return language.theory.relations.successors(step, [], language.parse(text).e)


def test_a_rule_that_rewrites_two_parts_is_itself_the_step():
    assert [each.rule for each in successors("((tau 0 | tau 0) + 0)")] == ["Both"]


def test_an_absent_part_is_no_successor():
    with pytest.raises(ValueError, match="rule Else gives a part that is absent"):
        successors("if 0 end")


def test_one_value_does_not_do_for_a_compound_pattern():
    language = defined()
    let = language.parse("let <x, _> in x").e
    with pytest.raises(ValueError, match="a list of values"):
        language.theory.binding.subst(let.e, let.p, let)


def test_a_pattern_that_no_binder_names_gets_a_warning():
    with pytest.warns(UserWarning, match=r"Case\.p is neither a use nor a binding"):
        review(defined(rules=RULES.replace("binder Case(p, e): p in e\n", "")))


def test_a_shared_context_is_a_dict_to_code_in_c():
    large = {f"x{n}": n for n in range(200)}
    assert json.loads(json.dumps(extended(large, {"y": 0}))) == {**large, "y": 0}
