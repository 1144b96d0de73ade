"""What the explorer is given to show."""

import json
import re

import pytest

import semwb
from machines.core.execution import Execution
from proofs.comparison.divergence import Values
from proofs.comparison.generated import numbered
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semwb import registry


def data_of(program, *given, **options):
    page = semwb.explore(program, *given, **options)
    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])


def generated(name, count):
    for number in range(1, count + 1):
        program = numbered(semwb.language(name), 0, number)
        yield semwb.parse(program.source, name), program.input


@pytest.mark.parametrize("name", registry.BUNDLED)
def test_a_right_compiler_never_seems_to_part_and_every_state_is_drawn(name):
    for program, given in generated(name, 6):
        root, outcome = semwb.derive(program, given, size=3000, steps=3000)
        for target in program.language.targets if outcome.finished and not outcome.replay else ():
            try:
                code = semwb.compile(program, target=target, optimize=len(given) % 2)
            except semwb.Rejected:  # it does not fit
                continue
            values, seen = Values(code, root), []

            def watch(address, op, m, values=values, seen=seen):
                seen.append(values.mismatch(address, op, m))
                if len(seen) < 300:
                    m.diagram()

            ending = Execution(code, IO(given), Limits(30_000)).run(watch).ending
            assert (ending is not semwb.Ending.DEFECT, set(seen)) == (True, {None})


def test_a_late_parting_is_within_what_is_shown(epl):
    class Crooked:
        def Mul(self, a, frame):
            self.binary(a.left, a.right, frame, "ADD")

    source = "in/out x; while x < 300 do x := x + 1; x := x * 3."
    data = data_of(semwb.parse(source, epl.extend("c", compiler=Crooked)), "0", steps=40, size=9)
    step = data["steps"][data["parting"]["position"]]
    assert (step["number"], step["stack"]) == (2708, ["303"])
    assert data["judgments"][data["parting"]["judgment"]]["result"] == "900"


def test_a_phrase_that_is_the_whole_program_parts_too():
    class Off:
        def Number(self, e, scope):
            self.emit("SCstI", e.value + 1)

    data = data_of(semwb.parse("1", semwb.language("expr").extend("off", compiler={"stack": Off})))
    assert "1 is 1 by the rules, but 2 here" in data["parting"]["reason"]


def test_where_no_value_differs_the_outputs_part():
    class Twice:
        def Out(self, e, frame):
            super().Out(e, frame)
            self.emit("out")

    language = semwb.language("euler").extend("twice", compiler=Twice)
    data = data_of(semwb.parse('begin out "a"; out "b" end', language))
    assert data["parting"]["reason"].startswith("The two sides part at step 4: the machine prints")
    assert data["judgments"][data["parting"]["judgment"]]["subject"] == 'out "b"'


def test_a_wrong_ending_parts_at_the_end(epl):
    class Faulty:
        def Skip(self, c, frame):
            self.emit("ADD")

    data = data_of(semwb.parse("in/out x; skip.", epl.extend("f", compiler=Faulty)), "1")
    assert data["steps"][data["parting"]["position"]]["ending"] == "fault: stack underflow"


def test_a_crashing_compiler_still_gets_a_page(epl):
    class Crashing:
        def Skip(self, c, frame):
            raise KeyError("oops")

    data = data_of(semwb.parse("in/out x; skip.", epl.extend("c", compiler=Crashing)))
    assert data["verdict"] == "defect" and "oops" in data["notes"][0]


@pytest.mark.parametrize("target", ["display", "static-link"])
@pytest.mark.parametrize("variables", ["", "VAR G;"])
def test_terrys_frames(target, variables):
    source = f"""PROGRAM P; {variables} PROCEDURE A; VAR X; PROCEDURE B; BEGIN X := 1 END;
        PROCEDURE C; BEGIN B END; BEGIN C END; BEGIN A END."""
    data = data_of(semwb.parse(source, "clang"), target=target)
    frames = [data["frames"][n] for n in max((s["frames"] for s in data["steps"]), key=len)]
    b, c, a, *_ = frames
    assert [frame["call"] for frame in frames] == ["B", "C", "A"] + [""] * bool(variables)
    assert (b["static"], b["dynamic"], c["dynamic"]) == (a["key"], c["key"], a["key"])


def test_a_deep_stack_keeps_the_frames_that_names_are_in():
    source = "in/out n; proc P; if n > 0 then [n := n - 1; P()]; P()."
    data = data_of(semwb.parse(source, "epl"), "50")
    frames = [data["frames"][n] for n in max((s["frames"] for s in data["steps"]), key=len)]
    assert [frame["call"] for frame in frames] == ["P()"] * 6 + ["main", ""]


def test_processes_are_replayed_as_they_were_compared(root):
    data = data_of(semwb.load(root / "languages/clang/examples/race.cln"))
    assert data["steps"][-1]["printed"] == len(data["output"]["text"])
    assert data["output"]["text"] == data["reference"]["text"]


def test_the_command(cli, write, wrong_link, root, tmp_path):
    write("p.epl", "in/out x; skip.")
    assert cli("explore", "p.epl").status == 0
    page = (tmp_path / "p.epl.html").read_text(encoding="utf-8")
    assert not re.search(r"https?:|src=\"|@import", page)
    scope = root / "languages/epl/examples/scope.epl"
    assert cli("explore", scope, "--lang", wrong_link, "-o", "out/x.html").status == 1
    assert cli("explore", "p.epl", "--input", "1 2").status == 2
    assert "would be lost" in cli("explore", "p.epl", "-o", "p.epl").err
    assert "would be lost" in cli("fuzz", "epl", "--html", "p.epl").err
