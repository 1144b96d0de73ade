import json
import random
import re

import attrs
import pytest

import semwb
from proofs.comparison.generated import Sampler
from proofs.comparison.harness import Contest
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.schedules import Schedule, read_plan, spelled
from semwb.kit import instruction

CLANG = semwb.language("clang")


@pytest.fixture
def examples(root):
    return root / "languages/clang/examples"


def processes(*bodies, language=CLANG):
    procedures = "".join(
        f"PROCEDURE P{i}; VAR I; BEGIN {body} END;\n" for i, body in enumerate(bodies)
    )
    calls = "; ".join(f"P{i}" for i in range(len(bodies)))
    main = f"X := 0; Y := 0; S := 1; T := 0; COBEGIN {calls} COEND; WRITE(X, Y)"
    return semwb.parse(f"PROGRAM Test; VAR X, Y, S, T;\n{procedures}BEGIN {main} END.", language)


def test_two_processes_of_two_increments(cli, examples):
    ran = cli("outcomes", examples / "race.cln", "--json")
    found = json.loads(ran.out)
    assert (ran.status, found["complete"]) == (0, True)
    assert [outcome["output"] for outcome in found["outcomes"]] == [" 2\n", " 3\n", " 4\n"]
    for outcome in found["outcomes"]:
        assert (
            cli("run", examples / "race.cln", *outcome["replay"].split()).out == outcome["output"]
        )


def test_a_deadlock_is_found_and_replayed(cli, examples):
    out = cli("outcomes", examples / "deadlock.cln").out
    assert "both have eaten" in out and "the search was complete" in out
    plan = re.search(r"fault: deadlock.*\n.*\n.*--schedule (\S+)", out)[1]
    ran = cli("run", examples / "deadlock.cln", "--schedule", plan)
    assert ran.status == 3 and "deadlock" in ran.err


def test_a_search_that_is_cut_off_says_so(cli, examples):
    ran = cli("outcomes", examples / "race.cln", "--steps", 600)
    assert ran.status == 4 and "cut off" in ran.out


def test_a_process_that_spins_makes_the_search_incomplete_but_agrees():
    spinning = processes("WHILE X = 0 DO; Y := 1", "X := 1")
    assert not semwb.outcomes(spinning, steps=20_000).complete
    assert semwb.diff(spinning).verdict == "agree"


def test_independent_processes_take_one_run():
    loop = "I := 0; WHILE I < 20 DO BEGIN {0} := {0} + I; I := I + 1 END"
    found = semwb.outcomes(processes(loop.format("X"), loop.format("Y")))
    assert (found.complete, found.runs) == (True, 1)


def test_others_can_go_on_before_a_fault_stops_them():
    found = semwb.outcomes(processes("X := 1; I := 1 / 0", "IF X = 1 THEN WRITE('seen')"))
    assert {outcome.output for outcome in found.outcomes} == {"", "seen", "seen\n"}


class Exhaustive(Schedule):
    def __init__(self, plan, others):
        super().__init__(plan=plan)
        self.others = others

    def next(self, ready):
        if len(self.taken) >= len(self.plan):
            first, *rest = ready
            self.others += [[*self.taken, process] for process in rest]
            self.plan = [*self.taken, first]
        return super().next(ready)


def every_outcome(program):
    plans, found = [[]], set()
    while plans:
        outcome = CLANG.run(program.tree, IO(schedule=Exhaustive(plans.pop(), plans)), Limits())
        found.add((outcome.output, outcome.summary))
    return found


STATEMENTS = [
    "X := 1", "X := Y + 2", "Y := X + 3", "Y := 5", "I := X", "WRITE(X)", "WAIT(S)", "SIGNAL(S)",
    "WAIT(T)", "SIGNAL(T)", "IF X = 0 THEN Y := 7", "I := 1 / Y", "IF Y > 0 THEN WAIT(S)", "I := S",
]  # fmt: skip


@pytest.mark.parametrize("shape", [(3, 2), (2, 1, 1), (1, 1, 1, 1)])
def test_the_reduction_loses_no_outcome_and_the_machine_adds_none(shape):
    chance = random.Random(0)
    for _ in range(25):
        program = processes(*["; ".join(chance.choices(STATEMENTS, k=k)) for k in shape])
        found = semwb.outcomes(program)
        assert found.complete
        assert {(o.output, o.summary) for o in found.outcomes} == every_outcome(program), (
            program.source
        )
        assert not semwb.diff(program, target="display").disagreements, program.source


def test_a_program_too_racy_to_search_still_agrees():
    loop = "I := 0; WHILE I < 12 DO BEGIN X := X + Y + I; Y := X - 1; WRITE(Y); I := I + 1 END"
    assert semwb.diff(processes(loop, loop, loop)).agreed == 2


def test_a_seed_replays_a_run_on_either_side(examples):
    race = semwb.load(examples / "race.cln")
    for side in ("reference", "machine"):
        outputs = [semwb.run(race, on=side, seed=seed).output for seed in range(20)]
        assert len(set(outputs)) > 1
        assert outputs == [semwb.run(race, on=side, seed=seed).output for seed in range(20)]


@instruction("address --")
def WGT(m, address):
    """Never blocks."""
    m.mem[address] -= 1


@instruction("address --")
def SIG(m, address):
    m.mem[address] += 1


NO_LOCKS = CLANG.extend("planted", instructions=[WGT.renamed("WGT", 10), SIG.renamed("SIG", 11)])
GUARDED = "WAIT(S); X := X + 1; SIGNAL(S)"


def test_an_outcome_that_no_schedule_has_differs():
    report = semwb.diff(processes(GUARDED, GUARDED, language=NO_LOCKS))
    assert report.verdict == "differ"
    assert "no schedule of the rules has this outcome" in semwb.describe(report)


def test_a_search_that_is_cut_off_without_the_outcome_is_undecided(monkeypatch):
    monkeypatch.setattr("proofs.comparison.diff.SEARCH_STEPS", 20_000)
    many = f"I := 0; WHILE I < 9 DO BEGIN {GUARDED}; I := I + 1 END"
    report = semwb.diff(processes(many, many, many, language=NO_LOCKS), target="display")
    assert (report.verdict, report.comparisons[0].reason) == (
        "undecided",
        "the search of schedules was cut off",
    )


def test_the_generator_exposes_semaphores_that_do_not_block():
    sample = Sampler(attrs.evolve(Contest.of(NO_LOCKS, "display"), search=30_000), seed=0)
    assert any(sample(number).comparisons[0].verdict == "differ" for number in range(1, 100))


def test_each_process_has_its_own_derivation(examples):
    derivation, outcome = semwb.derive(semwb.load(examples / "race.cln"), size=0)
    [cobegin] = [d for d in derivation.walk() if d.rule == "Cobegin"]
    assert [(d.rule, d.size) for d in cobegin.premises[2:]] == [("Procedure-Ends", 12)] * 2
    assert derivation.size == outcome.steps == len(list(derivation.walk()))


def test_a_derivation_with_a_deadlock_is_closed():
    derivation, _ = semwb.derive(processes("WAIT(T)", "X := 1"), size=0)
    assert [d.result for d in derivation.walk() if d.rule == "Wait-Blocks"] == ["?"]
    assert "deadlock" in derivation.result


def test_plans(cli, examples):
    assert read_plan(spelled([1, 1, 1, 2, 1])) == [1, 1, 1, 2, 1]
    for plan, message in [("3", "can be process 1 or 2, not 3"), ("1y", "not part of a schedule")]:
        ran = cli("run", examples / "race.cln", "--schedule", plan)
        assert ran.status == 2 and message in ran.err


def test_schedules_are_searched_under_the_contests_own_rules():
    """A mutant's rules run programs that were generated for the real language."""
    rules = "replace rule Number\n ---\n env |- Number(z) => 2 * z"
    contest = Contest(CLANG.extend("mutant", rules=rules), Contest.of(CLANG, "display").rivals)
    [comparison] = contest.prepare(processes("X := 1", "Y := 1")).compare("", False, 10_000)
    assert comparison.verdict == "differ"


def test_a_generated_suite_has_no_races(tmp_path):
    paths = semwb.generate(CLANG, 25, tmp_path)
    concurrent = [path for path in paths if "COBEGIN" in path.read_text()]
    assert concurrent and not paths[-1].stem.endswith("00025")
    for path in concurrent:
        program, given = semwb.load(path), path.with_suffix(".in").read_text()
        outputs = {semwb.run(program, given, on="machine", seed=seed).output for seed in range(5)}
        assert outputs == {path.with_suffix(".out").read_text()}


def test_the_page_shows_what_the_command_prints(cli, root, examples):
    assert cli("outcomes", examples / "race.cln").out in (root / "docs/processes.md").read_text()
