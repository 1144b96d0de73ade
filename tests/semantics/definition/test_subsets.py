"""Named subsets: nothing that is generated, varied, grown or shrunk leaves one."""

import json

import pytest

import semwb
from semwb.kit import walk

EPL = """
subset first = Var, Block, Assign, Skip, Sequence, Number, Name, Add, Sub
subset second = first with If, Compare(_, "<" | "=", _)
subset flat = all without Proc, Call, While
"""
LAMBDA = "subset small = Num, Var, Add, Let\nsubset pure = all without Ref, Num(0)"


def nodes_in(programs):
    return {type(node).__name__ for program in programs for node in walk(program.tree)}


def written(language, folder, count=60):
    return [semwb.load(path, language) for path in semwb.generate(language, count, folder)]


@pytest.fixture(scope="module")
def course():
    return semwb.language("epl").extend("course", rules=EPL)


def test_a_hand_written_generator_keeps_to_a_subset(course, tmp_path):
    programs = written(course.within("second"), tmp_path, 90)
    first = {
        "Program",
        "Var",
        "Block",
        "Assign",
        "Skip",
        "Sequence",
        "Number",
        "Name",
        "Add",
        "Sub",
    }
    assert nodes_in(programs) == {*first, "If", "Compare"}
    relations = {getattr(node, "relation", "<") for p in programs for node in walk(p.tree)}
    assert relations == {"<", "="}


def test_a_subset_may_say_what_it_lacks(course):
    report = semwb.fuzz(course.within("flat"), 80)
    assert report.verdict == "agree" and report.varied and not report.rule_uses["Call"]
    assert not [name for name in report.unreached_rules if name.startswith(("While", "Call"))]


def test_a_declared_language_keeps_to_a_subset(root, tmp_path):
    language = semwb.language(root / "examples/lambda").extend("course", rules=LAMBDA)
    small = written(language.within("small"), tmp_path / "small", 12)
    assert nodes_in(small) == {"Program", "Num", "Var", "Add", "Let"}
    pure = [
        node
        for p in written(language.within("pure"), tmp_path / "pure", 50)
        for node in walk(p.tree)
    ]
    assert not [node for node in pure if repr(node) == "Num(0)" or type(node).__name__ == "Ref"]


def test_shrinking_stays_inside(cli, write):
    rules = "subset nonzero = all without Number(0), Skip"
    path = write(
        "course.py", f'import semwb\nlanguage = semwb.language("epl").extend("c", rules={rules!r})'
    )
    options = "--subset", "nonzero", "--against", "false {}", "--programs", 1, "--json"
    [finding] = json.loads(cli("fuzz", path, *options).out)["findings"]
    assert finding["source"].endswith(":= 1.\n") or finding["source"].count(":=") == 1
    assert "0" not in finding["source"] and "skip" not in finding["source"]
    assert "--subset nonzero" in finding["replay"]


def test_a_program_outside_is_rejected_with_its_place(course):
    with pytest.raises(semwb.Rejected, match="this Mul is outside the subset first") as raised:
        semwb.parse("in/out x; x := 1 + x * 2.", course.within("first"))
    assert raised.value.diagnostics[0].span.text == "x * 2"


def test_an_ill_formed_program_breaks_a_static_rule_and_not_the_subset(course, tmp_path):
    first = course.within("first")
    for path in semwb.generate(first, 15, tmp_path, ill_formed=True):
        assert first.subset.holds(first.parse(path.read_text()))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("subset a = Ad", "there is no node 'Ad'"),
        ("subset a = b with Add", "no subset 'b'"),
        ("subset a = 3", "lists nodes"),
        ("subset a = Add(x)", "has 2 fields"),
        ("subset a", "not how 'subset' is written"),
    ],
)
def test_a_wrong_subset_is_refused_when_the_definition_loads(line, said):
    with pytest.raises(semwb.Rejected, match=said):
        semwb.language("epl").extend("wrong", rules=line).validate()


def test_a_subset_without_programs_or_an_unknown_one_is_an_error(course):
    with pytest.raises(semwb.Rejected, match="did you mean 'first'"):
        course.within("frist")
    with pytest.raises(semwb.Rejected, match="no program of the subset none"):
        semwb.fuzz(course.extend("empty", rules="subset none = Add").within("none"), 5)
