"""Rules that cannot be run backwards still generate."""

import json
import shutil
from pathlib import Path

import pytest

import semwb
from proofs.properties import tester
from semantics.runtime.choices import Seeded
from semantics.syntax.tree import walk
from semwb.kit import Language

ROOT = Path(__file__).parents[3]
CALCULI = ROOT / "examples/calculi"
BUGS = json.loads((ROOT / "benchmarks/models/calculi-bugs.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name, nodes",
    [
        ("fj", {"Decl", "Method", "Field", "Call", "Get", "Cast"}),
        ("records", {"App", "Record", "Assign", "If"}),
        ("ml", {"Let", "Set", "App"}),
        ("system-f", {"TypeApp", "TypeVar", "App"}),
    ],
)
def test_whole_programs_are_generated(name, nodes):
    language = semwb.language(CALCULI / name)
    trees = [language.generate(Seeded(seed))[0] for seed in range(20)]
    assert all(map(language.is_well_formed, trees))
    assert nodes <= {type(node).__name__ for tree in trees for node in walk(tree)}


@pytest.mark.parametrize(
    "name, bug", [("fj", "arguments-unchecked"), ("records", "covariant-arrow-argument")]
)
def test_a_bug_in_subtyping_is_found_and_shrunk(name, bug, tmp_path):
    [rules] = shutil.copytree(CALCULI / name, tmp_path / name).glob("*.rules")
    [[old, new]] = BUGS[name][bug]["edits"]
    rules.write_text(rules.read_text("utf-8").replace(old, new), "utf-8")
    [result] = semwb.test(rules.parent, 3000, properties="Soundness").results
    assert result.counterexample.nodes <= 20


def test_a_case_depends_on_its_number_alone():
    language, numbers = semwb.language(CALCULI / "fj"), [3, 90, 41, 170, 250, 4]
    one = tester.Tester(language, "Soundness")
    alone = [tester.Tester(language, "Soundness").generated(n) for n in numbers[::2]]
    together = [one.generated(n) for n in numbers][::2]
    assert list(map(repr, alone)) == list(map(repr, together))


@pytest.mark.parametrize("folder", ["examples/lox", "benchmarks/models/unseen/ferro"])
def test_a_language_with_statements_is_left_to_growth(folder):
    assert not semwb.language(ROOT / folder).validate().generator._forward_share()


TREES = """
?start: "." -> leaf() | "(" start start ")" -> fork(left, right)
%ignore " "
""".replace(" | ", "\n | ")
HEIGHTS = """
static judgment perfect  tree : height
static judgment check    program valid done
rule Whole
  t : h
  ---
  t valid done
rule Leaf
  ---
  Leaf() : 0
rule Fork
  a : h
  b : h
  ---
  Fork(a, b) : h + 1
property Low
  given t : h
  ---
  where h < 3
"""


def test_a_computed_result_is_no_obstacle():
    [result] = semwb.test(Language(name="t", grammar=TREES, rules=HEIGHTS), 200).results
    assert result.counterexample.nodes == 15


def test_a_rule_that_raises_is_reported_and_not_just_avoided():
    rules = HEIGHTS.replace("h + 1", "h + 1 + 0 // (1 - h)")
    language = Language(name="t", grammar=TREES, rules=rules)
    [result] = semwb.test(language, 200, vary=False).results
    assert "ZeroDivisionError" in result.counterexample.explanation.detail


def test_a_form_stands_for_the_sort_of_its_alternatives():
    """The constants of this model have more productions than its terms."""
    language = semwb.language(ROOT / "benchmarks/models/poly-stlc")
    assert language.theory.results("step", [], language.parse("plus 1 (plus 2 3)").body)
