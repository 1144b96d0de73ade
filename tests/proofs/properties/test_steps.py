"""`semwb steps`: sequences and graphs."""

import re
import subprocess

import pytest

import semwb


@pytest.fixture
def steps(cli, write, root):
    def steps(text, language, *options):
        return cli("steps", write("term", text), "--lang", root / "examples" / language, *options)

    return steps


def test_a_sequence_marks_each_redex_and_names_its_rule(steps):
    assert steps("let x = 1 + 1 in (x < 3, x < 3)", "lambda").out.splitlines() == [
        "             let x = «1 + 1» in (x < 3, x < 3)",
        "[R-Add]  --> «let x = 2 in (x < 3, x < 3)»",
        "[R-Let]  --> («2 < 3», 2 < 3)",
        "[R-Less] --> (true, «2 < 3»)",
        "[R-Less] --> (true, true)",
        "",
        "4 steps",
    ]


def test_an_endless_sequence_is_cut(steps):
    ran = steps(r"(\x. x x) (\x. x x)", "untyped", "--steps", 3)
    assert ran.status == 4 and "3 steps" in ran.out


def test_a_stuck_term(sample, rewritten):
    language = rewritten(sample, ("| `fst E` |", "|"))
    found = semwb.steps(semwb.parse("let x = 1 in fst (x; (x, 2))", language))
    assert found.outcome.kind == "no rule applies" and "stuck after 1 step" in semwb.describe(found)


def test_a_graph_is_up_to_renaming_and_says_when_it_is_cut(steps):
    ran = steps(r"(\x. \y. x) ((\z. z) y)", "untyped", "--all")
    assert ran.status == 0 and "4 terms up to renaming, and 4 steps\nnormal forms: 3" in ran.out
    assert r"3: \y1.y  (normal form)" in ran.out
    ran = steps(r"(\x. x x x) (\x. x x x)", "untyped", "--all", "--terms", 3)
    assert ran.status == 4 and "normal forms so far: none" in ran.out and "is cut" in ran.out


def test_a_graph_needs_a_relation(steps):
    ran = steps("1", "lambda", "--all")
    assert ran.status == 2 and "relation step" in ran.err
    assert steps("1", "lambda", "--format", "dot").status == 2


def test_a_page_links_every_step(steps):
    page = steps(r"(\x. x) ((\y. y) z)", "untyped", "--all", "--format", "html").out
    assert set(re.findall(r'href="#(\w+)"', page)) == set(re.findall(r'section id="(\w+)"', page))
    assert page.count("<mark>") == 3


def test_graphviz_reads_the_graph(steps, needs):
    needs("Graphviz", "dot")
    text = steps(r"(\n. n) ((\y. y) z)", "untyped", "--all", "--format", "dot").out
    drawn = subprocess.run(["dot", "-Tsvg"], input=text, capture_output=True, text=True, check=True)
    assert r"(\n.n) ((\y.y) z)" in drawn.stdout


def test_a_relation_that_is_not_confluent(root):
    rules = "rule Forget\n ---\n `a b` ~> a"
    language = semwb.language(root / "examples/untyped").extend("forgetful", rules=rules)
    [result] = semwb.test(language, properties="Local-Confluence").results
    assert result.counterexample.nodes == 4
