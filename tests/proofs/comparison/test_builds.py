"""Real compilers, and mock ones: each way of failing is told from the others."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest

import semwb

GRAMMAR = """
start: "int" "main" "(" "void" ")" "{" "return" sum ";" "}" -> program(result)
?sum: atom | sum "+" atom -> add(left, right) | sum "-" atom -> sub(left, right)
?atom: NUMBER -> num(value) | "(" sum ")"
NUMBER: /0|[1-9][0-9]*/
%ignore /\\s+/
"""
RULES = """
judgment run    program halts done
judgment eval   expression => value
draw NUMBER = choices.below(200)
subset sums = Num, Add
rule Program
  e => n
  ---
  Program(e) halts raises Exit(n)
rule Num
  ---
  Num(n) => n
rule Add
  a => m
  b => n
  ---
  Add(a, b) => m + n
rule Sub
  a => m
  b => n
  ---
  Sub(a, b) => m - n
"""
EXITS = 'printf "#!/bin/sh\\nexit %s\\n" > {out}; chmod +x {out}'


@pytest.fixture
def c(write):
    write("c/c.lark", GRAMMAR)
    return write("c/c.rules", RULES).parent


def returning(expression, language):
    return semwb.parse(f"int main(void) {{ return {expression}; }}", language)


@pytest.fixture
def built(c, write):
    def outcome(script, expression="3 + 4", command="sh {cc} {{}} {{exe}}", **options):
        command = command.format(cc=shlex.quote(str(write("cc.sh", script))))
        report = semwb.diff(returning(expression, c), against_compiler=command, **options)
        return report.comparisons[0]

    return outcome


@pytest.mark.parametrize("compiler", ["gcc", "tcc", "pcc"])
def test_debians_compilers_need_no_script(needs, cli, c, compiler):
    needs(f"the C compiler {compiler}", compiler)
    ran = cli(
        "fuzz", c, "--against-compiler", f"{compiler} {{}} -o {{exe}}", "--programs", 8, "--json"
    )
    assert (ran.status, json.loads(ran.out)["agreed"]) == (0, 8)


@pytest.mark.parametrize(
    "command",
    [
        "gcc {}",
        "gcc -S {} && gcc {exe}.s -o {exe}",
        "gcc -S {} -o - > out.s && gcc out.s -o program",
    ],
)
def test_a_build_may_write_beside_its_input_and_have_several_steps(needs, c, command, tmp_path):
    needs("a C compiler", "gcc")
    assert semwb.diff(returning("1 - 2", c), against_compiler=command).verdict == "agree"


@pytest.mark.parametrize(
    ("script", "kind", "said"),
    [
        ("echo 'p.c:1: error: no plus' >&2; exit 1", "rejected a well-formed program", "no plus"),
        ("echo 'no plus'; exit 65", "rejected a well-formed program", "no plus"),
        ("kill -SEGV $$", "the compiler crashed, killed by signal 11", ""),
        ("echo 'internal compiler error: x' >&2; exit 1", "the compiler crashed", "internal"),
        ("exit 139", "the compiler crashed", "exit status 139"),
        ("sleep 5", "the compiler's time", "0.3 seconds"),
        ("true", "the compiler built nothing", "a.out"),
        ("echo text > $2", "the compiler built nothing", "Permission denied"),
        ("printf '#!/bin/sh\\nsleep 5' > $2; chmod +x $2", "time", "0.3 seconds"),
        ("printf '#!/bin/sh\\nkill -FPE $$' > $2; chmod +x $2", "killed by signal 8", ""),
    ],
)
def test_the_ways_of_failing_are_told_apart(built, script, kind, said):
    found = built(script, timeout=0.3 if "sleep" in script else 10)
    assert (found.verdict, found.other.kind) == ("differ", kind)
    assert said in semwb.describe(found)


def test_a_later_step_that_fails_is_no_rejection(built):
    found = built("true", command="sh {cc} {{}} && false")
    assert found.other.kind == "step 2 of the build failed"


@pytest.mark.parametrize(
    ("expression", "status", "verdict"),
    [("3 + 4", 7, "agree"), ("3 + 4", 0, "differ"), ("0", 7, "differ"), ("1 - 2", 255, "agree")]
    + [(str(n), n, "agree") for n in (0, 2, 3)]
    + [("200 + 56", 0, "agree"), ("4", 3, "differ")],
)
def test_an_exit_value_is_compared_with_the_status(built, expression, status, verdict):
    assert built(EXITS.format(out="$2").replace("%s", str(status)), expression).verdict == verdict


def test_what_was_built_may_need_something_to_run_it(built):
    assert built("echo exit 7 > $2.sh", run_with="sh {exe}.sh").verdict == "agree"


def test_relative_paths_start_where_semwb_does(cli, c, write):
    write("mine/cc.sh", EXITS.format(out="$2").replace("%s", "7"))
    program = write("p.c", "int main(void) { return 7; }")
    ran = cli("diff", program, "--lang", c, "--against-compiler", "sh mine/cc.sh {} {exe}")
    assert ran.status == 0


def test_a_program_is_built_once_for_all_its_inputs(write):
    log = write("log", "")
    script = write("cc.sh", f"echo >> {log}; " + EXITS.format(out="$2").replace("%s", "0"))
    program = semwb.parse("in/out x; skip.", "epl")
    semwb.diff(program, ["1", "2", "3"], against_compiler=f"sh {script} {{}} {{exe}}")
    assert log.read_text() == "\n"


@pytest.mark.parametrize(
    ("script", "verdict"),
    [
        ("exit 1", "agree"),
        ("true", "differ"),
        ("echo 'Traceback (most recent' >&2; exit 1", "differ"),
    ],
)
def test_only_a_real_rejection_counts_for_an_ill_formed_program(write, script, verdict):
    program = semwb.load(write("p.epl", "in/out x; y := 1."), checked=False)
    command = f"sh {write('cc.sh', script)} {{}}"
    assert semwb.diff(program, against_compiler=command, ill_formed=True).verdict == verdict


def test_what_needs_a_shell_is_refused(c):
    with pytest.raises(semwb.Rejected, match="there is no shell"):
        semwb.diff(returning("1", c), against_compiler="cat {} | cc -x c -")


def test_run_and_generate_give_the_exit_value_and_keep_their_own_status(cli, c, write, tmp_path):
    ran = cli("run", write("p.c", "int main(void) { return 300; }"), "--lang", c)
    assert ran == (0, "", "ended with exit value 300\n")
    for path in semwb.generate(c, 10, tmp_path / "suite"):
        status = path.with_suffix(".exit")
        value = semwb.run(semwb.load(path, c)).exit_value
        assert int(status.read_text() if status.exists() else 0) == value % 256


MACHINE = """
from semwb.kit import INTEGER, Compiler, Exit, Flow, Machine, instruction

@instruction("-- n", operands={"n": INTEGER})
def PUSH(m, n): return n
@instruction("a b -- c")
def ADD(m, a, b): return a + b
@instruction("n --", flow=Flow.HALT)
def EXIT(m, n): raise Exit(n)

class Stack(Compiler):
    machine = Machine(name="stack", instructions=[PUSH, ADD, EXIT])
    def Program(self, p, scope): self.compile(p.result, scope); self.emit("EXIT")
    def Num(self, e, scope): self.emit("PUSH", e.value)
    def Add(self, e, scope): self.binary(e.left, e.right, scope, "ADD")
    Sub = Add
"""


def test_a_machine_ends_with_an_exit_value_too(c, write):
    write("c/compiler.py", MACHINE)
    assert semwb.diff(returning("3 + 4", c)).verdict == "agree"
    assert semwb.run(returning("3 + 4", c), on="machine").exit_value == 7
    assert semwb.fuzz(semwb.language(c).within("sums"), 30).verdict == "agree"
    [finding] = semwb.fuzz(c, 30, stop_after=1).findings
    assert finding.comparison.reason == "the exit values differ"
    assert "return 0 - 1;" in finding.program.source


def test_a_wrong_exit_value_is_never_proved_right(needs, c, write):
    needs("the extra semwb[prove]", modules=["z3"])
    write("c/compiler.py", MACHINE)
    assert not semwb.prove(returning("3 - 4", c)).proved


def test_an_exit_value_must_be_an_integer(c, write):
    write("c/c.rules", RULES.replace("Exit(n)", "Exit(str(n))"))
    assert semwb.run(returning("1", c)).kind == "a wrong exit value"


TWO_FAILURES = """
if grep -q -e - "$1"; then echo "$1:1: panic: no label $$" >&2; else echo "too short" >&2; fi
exit 1
"""


@pytest.mark.parametrize("jobs", [1, 3])
def test_shrinking_keeps_the_gist_of_the_message(c, write, jobs):
    command = f"sh {write('cc.sh', TWO_FAILURES)} {{}}"
    report = semwb.diff(returning("1 + (2 - 3) + 4", c), against=command)
    assert "return 0 - 0;" in semwb.reduce(report, jobs=jobs).program.source


def test_shrinking_keeps_the_step_and_the_signal(built, c, write):
    crash = "printf '#!/bin/sh\\nkill -%s $$' > $2; chmod +x $2"
    script = f"if grep -q -e - $1; then {crash % 'FPE'}; elif grep -q + $1; then {crash % 'SEGV'}; "
    command = f"sh {write('cc.sh', script + 'else kill -FPE $$; fi')} {{}} {{exe}}"
    report = semwb.diff(returning("1 + (2 - 3) + 4", c), against_compiler=command)
    assert "return 0 - 0;" in semwb.reduce(report).program.source


def test_a_hang_is_shrunk_with_little_time_and_then_confirmed_with_all(c, write):
    log = write("log", "")
    script = write("run.sh", f"grep -q -e - $1 && sleep 0.6 && echo >> {log} && sleep 5; exit 0")
    report = semwb.diff(returning("1 + (2 - 3)", c), against=f"sh {script} {{}}", timeout=0.9)
    finding = semwb.reduce(report)
    assert "return 0 - 0;" in finding.program.source and "0.9" in finding.comparison.other.detail
    assert log.read_text() == "\n\n"


@pytest.mark.parametrize("moved", ["out", "."])
@pytest.mark.parametrize("how", ["by its path", "from beside it", "as text"])
def test_a_replay_works_after_its_folder_is_moved(c, cli, write, tmp_path, monkeypatch, moved, how):
    write("cc.sh", TWO_FAILURES)
    shutil.copytree(tmp_path, old := tmp_path / "old", ignore=shutil.ignore_patterns("old"))
    shutil.rmtree(c)
    (tmp_path / "cc.sh").unlink()
    monkeypatch.chdir(old)
    program = write("p.c", "int main(void) { return 1 - 1; }")
    assert (
        cli("reduce", program, "--lang", "c/", "--against", "sh cc.sh {}", "--out", "out").status
        == 1
    )
    monkeypatch.chdir(tmp_path)
    [replay] = (old / moved).rename(tmp_path / "new").rglob("*.replay")
    if how == "as text":
        monkeypatch.chdir(replay.parent)
        status, out, _ = cli(*shlex.split(replay.read_text())[1:])
    else:
        write("bin/semwb", f'#!/bin/sh\nexec {sys.executable} -m semwb "$@"').chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=":")
        folder, path = (
            (replay.parent, replay.name) if how == "from beside it" else (tmp_path, replay)
        )
        ran = subprocess.run(["sh", path], cwd=folder, capture_output=True, text=True)
        status, out = ran.returncode, ran.stdout
    assert status == 1 and "panic" in out
