import json
import re
import shlex

import pytest

import semwb
from languages.epl import syntax as s
from proofs.campaigns.campaign import shortfalls
from semantics.syntax.tree import size
from semwb.kit import case


def figures(report):
    return {name: value for name, value in report.figures().items() if name != "seconds"}


def test_the_same_seed_gives_the_same_campaign_on_any_number_of_jobs(epl):
    alone, shared, other = (
        semwb.fuzz(epl, 160, seed=3),
        semwb.fuzz(epl, 160, seed=3, jobs=2),
        semwb.fuzz(epl, 160, seed=4),
    )
    assert figures(alone) == figures(shared)
    assert alone.varied > 20 and alone.given > 0
    assert alone.mean_nodes != other.mean_nodes


def test_the_figures(cli):
    data = json.loads(cli("fuzz", "epl", "--programs", 2, "--json").out)
    assert data["generated"] == data["compared"] + data["undecided"] == 2
    assert data["disagreements"] == 0 and data["seconds"] > 0 and data["mean_nodes"] > 10
    assert 0 < data["rule_coverage"] < 1 and "Div-Zero" in data["unreached_rules"]
    assert data["instruction_coverage"] == 1 - len(data["unreached_instructions"]) / 20
    assert 0 <= data["busy_share"] <= 1


def test_a_narrow_generator_is_exposed(epl):
    class Narrow:
        def program(self):
            return s.Program((s.Var("x"),), s.Block((), s.Skip()))

    report = semwb.fuzz(epl.extend("narrow", generator=Narrow), 5)
    assert (report.busy_share, report.mean_nodes) == (0, 4)
    assert "While-True" in report.unreached_rules and "ADD" in report.unreached_instructions
    assert len(shortfalls(report)) == 3


def test_undecided_is_never_agreement(cli):
    ran = cli("fuzz", "epl", "--programs", 5, "--steps", 3, "--json")
    assert (ran.status, json.loads(ran.out)["compared"]) == (4, 0)


def test_a_campaign_can_be_timed():
    report = semwb.fuzz("epl", 10**9, seconds=1e-9)
    assert report.generated == 1


def test_a_wrong_static_link_is_found_shrunk_saved_and_replayed(cli, wrong_link):
    ran = cli("fuzz", wrong_link, "--programs", 50, "--stop-after", 1, "--json")
    [finding] = json.loads(ran.out)["findings"]
    assert ran.status == 1 and finding["source"].count("\n") <= 10
    assert cli("check", finding["path"]).status == 0
    assert cli(*shlex.split(finding["replay"])[1:]).status == 1
    assert cli("diff", finding["path"]).status in (0, 4)


def test_ctrl_c_keeps_what_was_found(wrong_link, tmp_path):
    def interrupt(report):
        if report.findings:
            raise KeyboardInterrupt

    report = semwb.fuzz(wrong_link, 1000, out=tmp_path, progress=interrupt)
    assert report.interrupted and report.generated < 50
    assert report.findings[0].path.read_text() == report.findings[0].program.source


def test_a_wrong_printer_is_found(epl):
    class NoBrackets:
        def Sub(self, a):
            return f"{self.show(a.left)} - {self.show(a.right)}"

    [finding] = semwb.fuzz(epl.extend("bug", printer=NoBrackets), 50, stop_after=1).findings
    assert finding.comparison.reason == "the printed text parses to another tree"
    assert size(finding.program.tree) < size(finding.original.tree)


def test_an_ill_formed_program_is_the_generators_defect(epl):
    class Careless:
        @case(s.Arithmetic, leaf=True)
        def stray(self, scope, size):
            return s.Name("nowhere")

    [finding] = semwb.fuzz(epl.extend("bug", generator=Careless), 20).findings
    assert "'nowhere' is not declared" in semwb.describe(finding)


def test_versus_finds_the_smallest_program_that_tells_strict_from_short_circuit():
    [finding] = semwb.fuzz("epl", 500, versus="epl-shortcircuit", stop_after=1).findings
    assert finding.program.source.count("\n") == 2 and size(finding.program.tree) == 12
    assert finding.comparison.reference.kind == "division by zero"


def test_versus_shows_that_an_extension_keeps_the_old_meaning(root):
    report = semwb.fuzz("epl", 30, versus=root / "examples/parameters")
    assert (report.agreed, report.instruction_coverage) == (30, None)


def test_versus_tells_a_new_construct_from_a_broken_old_program(root):
    repeat = root / "examples/repeat"
    new = semwb.parse("in/out x; repeat skip until true.", repeat)
    old = semwb.parse("in/out until; skip.", "epl")
    assert semwb.diff(new, versus="epl").verdict == "undecided"
    assert semwb.diff(old, versus=repeat).verdict == "differ"


def test_generate_writes_a_suite_that_the_machine_passes(cli, tmp_path):
    assert cli("generate", "epl", "--count", 60, "--seed", 2, "--out", "suite").status == 0
    programs = sorted((tmp_path / "suite").glob("*.epl"))
    assert len(programs) == 60 and list((tmp_path / "suite").glob("*.exit"))
    for path in programs:
        ran = cli("run", path, "--on", "machine", "--input-file", path.with_suffix(".in"))
        assert ran.out == path.with_suffix(".out").read_text()
        assert ran.status == (3 if path.with_suffix(".exit").exists() else 0)


def test_generate_leaves_out_undecided_programs(tmp_path, monkeypatch):
    monkeypatch.setattr("proofs.campaigns.corpus.STEPS", 60)
    paths = semwb.generate("epl", 5, tmp_path)
    assert len(paths) == 5 and not paths[-1].stem.endswith("00005")
    assert all(
        semwb.run(semwb.load(p), p.with_suffix(".in").read_text()).steps <= 60 for p in paths
    )


def test_a_crashing_generator_is_named(epl):
    class Broken:
        def program(self):
            return {}["oops"]

    with pytest.raises(
        semwb.Rejected, match="the generator failed on program 1 of seed 0: KeyError"
    ):
        semwb.fuzz(epl.extend("bug", generator=Broken))


def test_only_decided_runs_count_as_coverage(epl):
    endless = "replace rule Add\n env |- Add(a, b) => n\n ---\n env |- Add(a, b) => n"
    report = semwb.fuzz(epl.extend("bug", rules=endless), 60, steps=2000)
    assert report.undecided > 40 and "Add" in report.unreached_rules
    assert "ADD" in report.unreached_instructions


def test_partial_agreement_says_so_and_can_fail(cli):
    arguments = ["fuzz", "epl", "--programs", 30, "--steps", 100]
    assert re.search(r"agree on \d+ of 30 programs", cli(*arguments).out)
    assert (cli(*arguments).status, cli(*arguments, "--min-compared", 0.9).status) == (0, 4)


def test_a_loop_in_a_definitions_python_is_a_defect_at_its_line(epl, monkeypatch):
    class Stuck:
        def Skip(self, c, frame):
            while True:
                pass

    monkeypatch.setattr("proofs.comparison.watchdog.BASE_SECONDS", 0.3)
    report = semwb.diff(semwb.parse("in/out x; skip.", epl.extend("bug", compiler=Stuck)))
    assert report.verdict == "defect"
    assert re.search(r"still running.*test_campaign.py:\d+, in Skip", semwb.describe(report))


@pytest.mark.parametrize(
    "clause", ["return self.show(a.left) + ' + ' + self.show(a.right)", "return self.indented(a)"]
)
def test_a_defect_of_the_printer_replays(cli, write, clause):
    text = f"import semwb\nclass P:\n def Sub(self, a): {clause}\n"
    path = write("mine.py", text + "language = semwb.language('expr').extend('x', printer=P)")
    data = json.loads(cli("fuzz", path, "--stop-after", 1, "--json").out)
    assert data["verdict"] == "defect"
    assert cli(*shlex.split(data["findings"][0]["replay"])[1:]).status == 1


def test_a_list_in_a_tree_is_named(epl):
    class Listy:
        def program(self):
            return s.Program([s.Var("x")], s.Block((), s.Skip()))

    report = semwb.fuzz(epl.extend("bug", generator=Listy), 1)
    assert "Program.variables must be a tuple" in semwb.describe(report)
