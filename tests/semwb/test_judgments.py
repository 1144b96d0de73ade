import pytest

import semwb


@pytest.fixture
def passes(root):
    return semwb.language(root / "examples/passes")


def test_a_judgment_that_runs(passes):
    judged = semwb.judge(passes, "eval", {"y": 5}, semwb.phrase("print(y) - 2", passes))
    assert (judged.result, judged.outcome.output) == (3, "5\n")


def test_a_static_judgment(passes):
    judged = semwb.judge(passes, "type", {}, semwb.phrase("fun x: int => x", passes))
    assert judged.result == semwb.phrase("int -> int", passes)


@pytest.mark.parametrize(("judgment", "why"), [("type", "not declared"), ("eval", "KeyError")])
def test_no_derivation_is_false_and_says_why(passes, judgment, why):
    judged = semwb.judge(passes, judgment, {}, semwb.phrase("y", passes))
    assert not judged and judged.results == []
    with pytest.raises(semwb.Rejected, match=why):
        _ = judged.result


def test_a_relation_gives_all_its_results(root):
    untyped = semwb.language(root / "examples/untyped")
    program = semwb.load(root / "examples/untyped/examples/omega.untyped", untyped)
    [term] = semwb.kit.children(program.tree)
    graph = semwb.reduction_graph(program).graph
    assert len(semwb.judge(untyped, "step", term).results) == graph.out_degree(0) > 0


def test_the_judgments_of_a_pass(passes):
    block = semwb.judge(passes, "normalise.block", {"y": "t1"}, semwb.phrase("y", passes)).result
    assert str(block) == "t2 <- t1; ret t2"
    assert (
        str(semwb.judge(passes, "normalise", semwb.parse("4", passes)).result) == "t1 <- 4; ret t1"
    )


def test_a_bundled_language():
    assert semwb.judge("epl", "run", semwb.parse("in/out x; x := x + 1.", "epl"), input="2")
    assert str(semwb.phrase("x := 1", "epl", "command")).startswith("Assign(")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda lang: semwb.judge(lang, "evl", {}, 1), "did you mean 'eval'"),
        (lambda lang: semwb.judge(lang, "eval", 1), "takes 1 context and a subject"),
        (lambda lang: semwb.phrase("1 -", lang), "is no phrase"),
        (lambda lang: semwb.phrase("1", lang, "type"), "is no type"),
        (lambda lang: semwb.phrase("1", lang, "tpe"), "has no rule 'tpe'"),
    ],
)
def test_mistakes(passes, call, message):
    with pytest.raises(semwb.Rejected, match=message):
        call(passes)
