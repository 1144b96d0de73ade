"""Campaigns grow programs that do something, in a language that has no hints and no examples."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import semwb
from proofs.growth import source
from proofs.growth.habitat import Habitat, makes_many_calls
from proofs.growth.nursery import Nursery
from proofs.growth.tags import tagged
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import walk

RELAY = Path(__file__).parent / "relay"


@pytest.fixture(autouse=True)
def short_nursery(monkeypatch):
    monkeypatch.setattr(source, "FIRST_TRIES", 1500)
    monkeypatch.setattr(source, "MORE_TRIES", 50)


def changed(tmp_path, old, new):
    rules = shutil.copytree(RELAY, tmp_path / "relay") / "relay.rules"
    assert rules.read_text().count(old) == 1
    rules.write_text(rules.read_text().replace(old, new))
    return rules.parent


def test_grown_programs_end_print_and_loop(tmp_path):
    paths = semwb.generate(RELAY, 40, tmp_path)
    runs = [semwb.run(semwb.load(path, RELAY), steps=50_000) for path in paths]
    assert sum(run.ending is Ending.NORMAL and run.output.count("\n") > 3 for run in runs) >= 28
    assert any(run.ending is Ending.FAULT and run.output for run in runs)


def test_a_bug_in_the_second_round_of_a_loop_is_found_only_by_growing(tmp_path):
    again = "  after |- While(e, body) ==> result\n"
    once_more = '  after |- If(e, body) ==> (last, end)\n  where result = (("next",), end)\n'
    wrong = changed(tmp_path, again, once_more)
    report = semwb.fuzz(RELAY, 60, versus=wrong, stop_after=1, shrink=False)
    assert report.disagreements and report.grown
    plain = semwb.fuzz(RELAY, 60, versus=wrong, shrink=False, vary=False, steps=2000)
    assert not (plain.disagreements or plain.grown)


def test_a_defect_that_an_edit_meets_is_reported(tmp_path):
    """It needs a variable that holds a string, and growth keeps no program that has one."""
    rules = "static judgment check program valid done\nrule T\n ---\n Program(b) valid done\n"
    folder = changed(tmp_path, "rule Program\n", rules + "rule Program\n")
    text = (folder / "relay.rules").read_text().replace("store[x])", "store[x] + 0)")
    (folder / "relay.rules").write_text(text)
    growth = source.Growth(Habitat(semwb.language(folder).validate()), 0, [])
    defects, _ = growth.sources
    assert defects.order(1) is None
    assert any(growth.order(number) for number in range(1, 20))
    order = defects.order(20)
    [(tree, _)] = order.trees_in(growth.habitat, Seeded(0))
    program = semwb.parse(growth.habitat.language.show(tree), folder)
    assert semwb.run(program).ending is Ending.DEFECT


def test_a_seed_gives_the_same_programs_on_any_number_of_jobs():
    """Each run is a process of its own, so that Python's hashing of strings differs too."""
    script = (
        "import sys; from proofs.growth import source; from semwb.cli import status_of\n"
        "source.FIRST_TRIES, source.MORE_TRIES = 900, 50\n"
        "status_of(sys.argv[1:])"
    )

    def campaign(jobs):
        options = "--versus", RELAY, "--programs", "60", "--show", "60", "--json", "--jobs", jobs
        command = [sys.executable, "-c", script, "fuzz", RELAY, *options]
        environment = os.environ | {"PYTHONHASHSEED": jobs}
        report = json.loads(subprocess.run(command, capture_output=True, env=environment).stdout)
        return report["grown"], report["shown"], report["mean_nodes"]

    first = campaign("1")
    assert first[0] > 30 and first == campaign("2")


def test_growth_starts_from_the_corpus(tmp_path, write):
    """A name is not drawn again as a literal is, and no generator draws one so long."""
    write("corpus/one.relay", "counter = 3; while counter { counter = counter - 1; say counter; }")
    paths = semwb.generate(RELAY, 20, tmp_path / "out", corpus=tmp_path / "corpus")
    assert sum("counter" in path.read_text() for path in paths) >= 5


def test_a_weight_of_nothing_keeps_a_node_out(tmp_path):
    folder = changed(tmp_path, "rule End\n", "weight Less 0, Stop 0\n\nrule End\n")
    trees = [semwb.load(path, folder).tree for path in semwb.generate(folder, 20, tmp_path / "out")]
    made = {type(node).__name__ for tree in trees for node in walk(tree)}
    assert {"While", "Binary"} <= made and not made & {"Less", "Stop"}


def test_a_generator_that_does_well_keeps_most_of_a_campaign():
    report = semwb.fuzz("oneaddr", 300)
    assert report.verdict == "agree" and 0 < report.grown < 20


def test_cases_of_a_property_are_grown(root):
    [result] = semwb.test(root / "examples/lambda", 150, properties="Soundness").results
    assert result.grown and result.verdict == "holds"


def test_the_nursery_learns_signals_and_how_to_print():
    habitat = Habitat(semwb.language(RELAY).validate())
    nursery = Nursery(habitat, Seeded(0))
    nursery.sow([nursery.grower.planted(habitat.language.parse(""))])
    nursery.explore(1200)
    assert set(nursery.experience.signals) >= {"break", "error"}
    assert "next" not in nursery.experience.signals
    assert nursery.experience.printer.constructor == "Say"
    assert {fault[-1] for fault in nursery.mishaps.plants} == {"name", "type"}


@pytest.mark.parametrize(
    ("result", "tag"),
    [(1, "int"), (("ok", "a"), "ok str"), ((("next",), {}), "next"), ((1.5, {}), "float")],
)
def test_tags(result, tag):
    assert tagged(result)[0] == tag


def test_work_that_no_step_counts_is_counted():
    assert makes_many_calls(lambda: [abs(n) for n in range(10**9)], 1000)
    assert not makes_many_calls(lambda: [abs(n) for n in range(100)], 1000)
