"""What a property says, and how much its cases show."""

import json
import warnings

import pytest

import semwb
from semwb.kit import Language

GRAMMAR = """
start: e -> program(body)
?e: NUMBER -> num(value) | NAME -> var(name) | "(" e "?" e ")" -> either(left, right)
  | "[" e* "]" -> vector(*items) | "fun" NAME "." e -> lam(name, body) | "fail" -> fail()
NUMBER: /[0-9]+/
NAME: /[a-z]+/
%ignore /\\s+/
"""
RULES = """
phrases e, a, b: e
phrases n: NUMBER
phrases vs: value*
variable Var
binder Lam(xs, e): xs in e
form value = (`n` | `[vs]`)
relation step  e --> e
judgment run   program halts done
judgment eval  e => v
rule Left
  ---
  Either(a, b) --> a
rule Right
  ---
  Either(a, b) --> b
rule Program
  e => v
  do io.write(str(v))
  ---
  Program(e) halts done
rule Vector
  for e in es: e => *ws
  ---
  Vector(es) => Vector(ws)
rule Either
  a => v
  ---
  Either(a, b) => v
rule Fail
  ---
  Fail() => raises Fault("failure")
rule Other
  otherwise
  ---
  e => Num(1)
"""


def defined(more):
    return Language(name="test", grammar=GRAMMAR, rules=RULES + more).validate()


def result_of(lines, programs=60, **options):
    [result] = semwb.test(defined(f"property P\n{lines}"), programs, **options).results
    return result


@pytest.fixture
def folder(write):
    def folder(more):
        write("m/m.lark", GRAMMAR)
        write("m/m.rules", RULES + more)
        return "m"

    return folder


@pytest.mark.parametrize("options", [{}, {"size": 5}])
def test_every_successor_is_tried(options):
    found = result_of("given e\n where b in step(e)\n ---\n where b == e.left", **options)
    assert found.verdict == "fails" and found.counterexample.nodes == 3
    assert found.counterexample.explanation.values["b"] in found.counterexample.source


def test_each_row_starts_from_fresh_states():
    lines = "given e\n where b in step(e)\n do log.append(b)\n ---\n where len(log) == 1"
    assert result_of(lines + "\nstate log = []").verdict == "holds"


def test_rows_are_tried_in_every_combination():
    rows = "given e\n where i in [0, 1, 2]\n where j in range(i + 1)\n ---\n where "
    assert result_of(rows + "(i, j) != (2, 1)").verdict == "fails"
    assert result_of(rows + "j <= i").verdict == "holds"


@pytest.mark.parametrize(
    "conclusion",
    [
        "where left == rihgt",
        "where rihgt == left",
        "where rihgt = left",
        "for x in []: where left == rihgt",
    ],
)
def test_a_conclusion_that_cannot_fail_is_an_error(cli, folder, conclusion):
    lines = f"property P\n given a, b\n where (left, right) = (a, b)\n ---\n {conclusion}"
    for command in ("check", "test"):
        ran = cli(command, folder(lines))
        assert ran.status == 2 and "did you mean 'right'" in ran.err


@pytest.mark.parametrize(
    "more",
    [
        "property P\n given a\n a => first\n ---\n a => frist",
        "property P\n given a, b\n where a == bb\n ---\n where a",
        "rule Same\n where a == bb\n ---\n Either(a, b) --> a",
    ],
)
def test_a_misspelt_name_that_matches_anything_gets_a_warning(more):
    with pytest.warns(UserWarning, match="is not bound"):
        defined(more)


def test_a_new_name_in_a_conclusion_may_be_meant():
    with warnings.catch_warnings(action="error"):
        defined("property P\n given e\n where not value(e)\n ---\n e => v")


def test_a_set_equals_a_frozenset():
    assert result_of("given e\n where names = free(e)\n ---\n where names == {*names}").held == 60


def test_a_collected_list_in_a_node_counts_as_a_tuple():
    lines = "given e\n e => v\n ---\n where value(v) and 'Vector' not in str(v)"
    assert result_of(lines).verdict == "holds"
    assert semwb.run(semwb.parse("[x [y]]", defined("")), "").output == "[1 [1]]"


def test_a_given_token_is_shrunk():
    assert result_of("given n\n ---\n where n < 20").counterexample.source == "20\n"


def test_cases_that_meet_no_premise_are_thin_evidence(cli, folder):
    lines = "property P\n given e\n where e == Fail() or e.__class__ is Num\n ---\n where True"
    ran = cli("test", folder(lines), "--programs", 100, "--show", 1, "--no-vary")
    assert ran.status == 0 and "holds; the evidence is thin: " in ran.out
    assert "of the cases met no premise" in ran.out and "did not meet `where e == Fail()" in ran.out
    data = json.loads(cli("test", "m", "--programs", 100, "--show", 3, "--json", "--no-vary").out)
    [result] = data["properties"]
    assert len(data["thin"]) == 1 and sum(result["unmet_premises"].values()) == result["unmet"]
    assert len(result["shown"]) == 3 and any("not meet" in each["note"] for each in result["shown"])


def test_rules_that_no_case_applies_are_thin_evidence(cli, folder):
    lines = "property P\n given n\n ---\n Num(n) => v"
    assert cli("test", folder(lines), "--programs", 30).status == 0
    ran = cli("test", "m", "--programs", 30, "--strict")
    assert ran.status == 4 and "2 of 3 rules were never applied (Vector, Either)" in ran.out


def test_counts_give_shares_and_good_evidence_is_not_thin(cli, folder):
    lines = (
        "property P\n given n\n count even when n % 2 == 0\n count any when True\n ---\n where True"
    )
    ran = cli("test", folder(lines), "--programs", 50, "--strict", "--json")
    counts = json.loads(ran.out)["properties"][0]["counts"]
    assert ran.status == 0 and counts["any"] == 50 and 5 < counts["even"] < 45
    assert "any 100.0%" in cli("test", "m", "--programs", 50).out
    assert "count even when" in cli("rules", "m").out
    never = result_of("given n\n count negative when n < 0\n ---\n where True")
    assert never.thin == ["no case counts as negative"]


def test_a_campaign_of_faults_is_thin_evidence(cli, folder):
    options = "fuzz", folder("weight Fail 30"), "--versus", "m", "--programs", 40, "--no-vary"
    ran = cli(*options, "--show", 2)
    assert ran.status == 0 and ran.out.count("program ") >= 2
    assert "the evidence is thin" in ran.out and "of the programs end in a fault" in ran.out
    strict = cli(*options, "--strict", "--json")
    assert strict.status == 4 and json.loads(strict.out)["thin"]


def test_a_program_is_shown_for_each_reason_of_being_undecided():
    report = semwb.fuzz("epl", 40, steps=60, show=1)
    notes = {each.note for each in report.shown}
    assert notes == {f"is undecided ({reason})" for reason in report.undecided_reasons} != set()
    assert "are undecided" in report.thin[0] and not semwb.fuzz("epl", 60).thin
