import pytest

import semwb
from proofs.comparison.verdicts import UNNAMED_FAULT, judge
from semantics.runtime.limits import LARGEST_NUMBER_BITS
from semantics.runtime.outcomes import Ending, Outcome


def ok(output="", **more):
    return Outcome(output, **more)


def fault(output="", kind="zero"):
    return Outcome(output, Ending.FAULT, kind)


def limit(output="", kind="steps", amount=10**6):
    return Outcome(output, Ending.LIMIT, kind, amount=amount)


def ending(which, output=""):
    return Outcome(output, Ending(which), "why")


@pytest.mark.parametrize(
    ("reference", "other", "verdict"),
    [
        (ending("defect"), ok(), "defect"),
        (limit(), ending("defect"), "defect"),
        (ending("defect"), ending("unfit"), "defect"),
        (ok("a"), ending("unfit"), "undecided"),
        (ok("a"), ok("b"), "differ"),
        (ok("a"), ok("a\n"), "differ"),
        (ok("ab"), ok("a"), "differ"),
        (limit("a"), limit("b"), "differ"),
        (limit("ab"), ok("a"), "differ"),
        (ending("undefined", "ab"), fault("a"), "differ"),
        (fault("a"), limit("ab", "memory", 1), "differ"),
        (limit("a"), ok("ab"), "undecided"),
        (limit("a"), limit("a"), "undecided"),
        (ending("undefined", "a"), fault("ab"), "undecided"),
        (ending("undefined"), ending("abnormal"), "undecided"),
        (ok("a"), ok("a"), "agree"),
        (fault("a"), fault("a"), "agree"),
        (fault("a"), fault("a", UNNAMED_FAULT), "agree"),
        (ok("a"), fault("a", UNNAMED_FAULT), "differ"),
        (fault("a"), fault("a", "other"), "differ"),
        (fault("a"), ok("a"), "differ"),
        (ok("a"), ending("abnormal", "a"), "differ"),
        (ok("a"), ending("undefined", "a"), "differ"),
        (ok("a", steps=10**6), limit("", "memory"), "undecided"),
        (ok("a", steps=100), limit("", "memory"), "differ"),
        (ok("a", steps=10**6), limit("", "steps"), "differ"),
        (ok("a"), limit("a", "time"), "differ"),
        (ok(largest_number=LARGEST_NUMBER_BITS - 1), limit(kind="number size"), "undecided"),
        (ok(largest_number=300), limit(kind="number size"), "differ"),
    ],
)
def test_the_table(reference, other, verdict):
    assert judge(reference, other)[0] == verdict


def test_a_wrong_static_link_is_reported(cli, root, wrong_link):
    ran = cli(
        "diff", root / "languages/epl/examples/scope.epl", "--lang", wrong_link, "--input", "0"
    )
    assert ran.status == 1
    assert "input: 0" in ran.out and "> seen = 181" in ran.out
    assert "they part at line 1, column 8 of the output: '1' against '8'" in ran.out


def test_a_machine_that_never_stops_differs(epl):
    class Forever:
        def Skip(self, c, frame):
            self.emit("JMP", self.place(self.label()))

    report = semwb.diff(semwb.parse("in/out x; skip.", epl.extend("bug", compiler=Forever)), "0")
    assert (report.verdict, report.disagreements[0].other.summary) == ("differ", "limit: steps")


def test_a_crashing_compiler_is_a_defect(epl):
    class Crash:
        def Skip(self, c, frame):
            self.emit("NOP")

    report = semwb.diff(semwb.parse("in/out x; skip.", epl.extend("bug", compiler=Crash)))
    assert report.verdict == "defect" and "there is no instruction NOP" in semwb.describe(report)


def test_extra_output_of_the_machine_is_not_lost(epl):
    class Chatty(epl.target().machine.state):
        def finish(self):
            super().finish()
            self.io.write("7\n")

    class Compiling:
        machine = epl.target().machine.extend(state=Chatty)

    assert (
        semwb.diff(semwb.parse("in/out x; skip.", epl.extend("bug", compiler=Compiling))).verdict
        == "differ"
    )


@pytest.mark.parametrize(
    "body",
    [
        "while true do skip",
        "x := 2; while true do x := x * x",
        "x := 1; while true do x := x + x",
        "proc P; [P(); skip]; P()",
    ],
)
def test_endless_programs_are_undecided(body, monkeypatch):
    monkeypatch.setattr("proofs.comparison.diff.QUICK_STEPS", 5000)
    monkeypatch.setattr("proofs.comparison.diff.PATIENT_STEPS", 50_000)
    report = semwb.diff(semwb.parse(f"in/out x; {body}.", "epl"))
    assert (report.verdict, report.agreed) == ("undecided", 0)


def test_a_slow_program_gets_a_second_try():
    report = semwb.diff(semwb.parse("in/out x; x := 0; while x < 20000 do x := x + 1.", "epl"))
    assert (report.verdict, report.agreed) == ("agree", 1)


def test_invented_inputs_are_seeded_and_include_edges():
    program = semwb.parse("in/out x; if x = 4711 then x := 1 / 0.", "epl")
    first, again, other = [
        [c.input for c in semwb.diff(program, seed=n).comparisons] for n in (1, 1, 2)
    ]
    assert first == again != other and {"0\n", "-1\n", "4711\n"} <= set(first)
    assert semwb.diff(program).agreed_faults == 1
