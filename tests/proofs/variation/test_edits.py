import pytest

import semwb
from languages.epl import syntax as s
from proofs.campaigns.orders import survey_of
from proofs.comparison.generated import is_well_formed, numbered
from proofs.variation import edits, observing, stretching
from proofs.variation.anatomy import Anatomy
from proofs.variation.breeder import WEIGHTS, as_written, variants
from proofs.variation.editor import Editor, NoPlace
from proofs.variation.packing import Packed, unpacked
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import roomy
from semantics.syntax.tree import size, walk

SOURCE = """in/out out; var x, y; x := 1; y := 2; [skip; y := 3];
    while x < 3 do [x := x + 1; out := x - y * (y + 2)]; out := y."""


@pytest.fixture(scope="module")
def survey():
    return survey_of(semwb.language("epl"), 0)


def results(survey, edit, tries=60):
    """The well-formed trees that an edit makes of SOURCE, with the focus at each place in turn."""
    anatomy = Anatomy(semwb.parse(SOURCE, "epl").tree)
    for n in range(tries):
        try:
            changes = edit(Editor(survey, anatomy, Seeded(n), n % len(anatomy.places)))
        except NoPlace:
            continue
        if is_well_formed(survey.language, tree := anatomy.changed(changes)):
            yield tree


@pytest.mark.parametrize("edit", WEIGHTS, ids=lambda edit: edit.__name__)
def test_every_edit_makes_new_well_formed_programs(survey, edit):
    original = semwb.parse(SOURCE, "epl").tree
    assert any(tree != original for tree in results(survey, edit))


def test_a_sibling_is_copied(survey):
    phrases = [a for tree in results(survey, edits.copy_sibling) for a in walk(tree)]
    assert s.Sub(s.Name("x"), s.Name("x")) in phrases


def test_stretching_declares_and_uses_hundreds_of_variables(survey):
    def used(tree):
        return len({c.name for c in walk(tree) if isinstance(c, s.Assign)})

    assert max(map(used, results(survey, stretching.stretch, 1000))) > 256


def test_a_sweep_tries_negative_values(survey):
    phrases = [c for tree in results(survey, observing.sweep) for c in walk(tree)]
    assert s.Assign("y", s.Neg(s.Number(1))) in phrases


def test_changes_inside_a_step_survive_an_insertion_beside_it():
    anatomy = Anatomy(s.Sequence((s.Assign("x", s.Number(1)), s.Skip())))
    _, step, one, _ = anatomy.places
    tree = anatomy.changed([(step, [s.Skip(), step.node]), (one, s.Number(2))])
    assert tree == s.Sequence((s.Skip(), s.Assign("x", s.Number(2)), s.Skip()))


@pytest.mark.parametrize("name", ["epl", "euler", "clang", "calc", "kize"])
def test_the_survey_learns_how_to_assign(name):
    survey = survey_of(semwb.language(name), 0)
    step = survey.setting("v", survey.constant(7))
    assert survey.language.show(step).replace("<-", ":=").startswith("v := 7")
    assert survey.assignment.target(step) == "v"


@pytest.mark.parametrize("name", ["expr", "euler", "clang", "clang-8bit", "calc", "kize", "skeme"])
def test_variants_are_programs_that_could_be_written(name):
    language = semwb.language(name)
    survey, parent = survey_of(language, 0), numbered(language, 0, 2)
    made = [
        variant
        for seed in range(6)
        for variant in variants(survey, Anatomy(parent.tree), parent.input, Seeded(seed))
    ][:12]
    written = list(filter(None, map(as_written, made)))
    assert len({program.source for program in written}) > 5
    assert all(semwb.parse(each.source, language).tree == each.tree for each in written)


def test_a_deep_tree_is_packed_and_unpacked(epl):
    tree = s.Name("x")
    for n in range(20_000):
        tree = s.Add(tree, s.Number(n))
    packed = Packed(s.Sequence((s.Assign("x", tree), s.Skip())))
    again = roomy(lambda: unpacked(packed.data, epl))
    assert size(again) == packed.nodes and again.commands[0].value == tree
    assert ("Add", "right", "Number") in packed.shapes
