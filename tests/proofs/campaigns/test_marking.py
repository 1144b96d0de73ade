"""Many submissions at once, the teacher's table, saved suites, and rewritten outputs."""

import csv
import json
import shlex

import pytest

import semwb
from proofs.comparison import commands

GRAMMAR = """
start: sum -> program(body)
?sum: product | sum "+" product -> add(left, right) | sum "-" product -> sub(left, right)
?product: atom | product "*" atom -> mul(left, right)
?atom: NUMBER -> num(value) | "(" sum ")"
NUMBER: /0|[1-9][0-9]*/
%ignore /\\s+/
"""
RULES = """
judgment run    program halts done
judgment eval   expression => value
draw NUMBER = choices.below(9)
draw size = 7
rule Program
  e => n
  do io.write(f"{n}\\n")
  ---
  Program(e) halts done
rule Num
  ---
  Num(n) => n
""" + "".join(
    f"rule {name}\n a => m\n b => n\n ---\n {name}(a, b) => m {sign} n\n"
    for name, sign in {"Add": "+", "Sub": "-", "Mul": "*"}.items()
)
RIGHT = "echo $(( $(cat $1) ))"
MINUS = "echo $(( $(tr - + < $1) ))"
TIMES = "grep -q '[*]' $1 && { echo 'error: no star' >&2; exit 1; }; " + RIGHT
FEW = "--programs", 16, "--no-vary"


@pytest.fixture
def sums(write):
    write("sums/sums.lark", GRAMMAR)
    return write("sums/sums.rules", RULES).parent


@pytest.fixture
def marked(cli, sums, write):
    def mark(scripts, *options):
        for name, script in scripts.items():
            write(f"class/{name}/run", f"#!/bin/sh\n{script}").chmod(0o755 if script else 0o644)
        return cli("fuzz", sums, "--each", "class/*", "--against", "./run {}", *FEW, *options)

    return mark


def rivals(ran):
    return {rival["name"]: rival for rival in json.loads(ran.out)["rivals"]}


CLASS = {"ada": RIGHT, "bo": MINUS, "cy": TIMES, "di": MINUS, "ed": TIMES.replace(RIGHT, MINUS)}


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_mistake_has_a_column_and_each_student_a_page(marked, tmp_path, jobs):
    ran = marked(CLASS, "--json", "--jobs", jobs, "--out", "out")
    causes = {each["source"].strip(): each["rivals"] for each in json.loads(ran.out)["causes"]}
    assert ran.status == 1 and causes == {"0 - 1": ["bo", "di", "ed"], "0 * 0": ["cy", "ed"]}
    ada, di = rivals(ran)["ada"], rivals(ran)["di"]
    assert (ada["compared"], ada["disagreements"], ada["findings"]) == (16, 0, [])
    assert di["findings"][0]["count"] == di["disagreements"] > 0
    page = (tmp_path / "out/di/report.html").read_text()
    assert "0 - 1" in page and "0 * 0" not in page and "class/bo" not in page


def test_a_students_replay_runs_their_own_submission(marked, cli):
    found = rivals(marked({"ada": RIGHT, "b[o]": MINUS}, "--json"))["b[o]"]["findings"][0]
    assert cli(*shlex.split(found["replay"])[1:]).status == 1


def test_a_mistake_is_shrunk_once_and_the_rules_run_once(marked, monkeypatch):
    calls, run = [], commands.run
    monkeypatch.setattr(commands, "run", lambda *a: calls.append(a[2].name) or run(*a))
    marked({"bo": MINUS, "di": MINUS})
    assert 16 < calls.count("di") <= 2 * 16 + 1 < calls.count("bo")


def test_no_submission_spoils_the_others(marked):
    vandal = "echo 1 > $1; touch $1.x"
    bad = {"a-dead": "", "b-hangs": "sleep 9", "c-floods": "yes", "d-vandal": vandal}
    found = rivals(marked(bad | {"right": RIGHT}, "--json", "--timeout", 0.3, "--no-shrink"))
    assert (found["right"]["agreed"], found["right"]["findings"]) == (16, [])
    kinds = [found[name]["findings"][0]["other"]["kind"] for name in bad]
    assert kinds == ["cannot start", "time", "output", ""]
    assert (found["b-hangs"]["disagreements"], found["b-hangs"]["undecided"]) == (3, 13)


def test_if_most_fail_alike_the_definition_is_doubted(marked):
    assert "the definition" not in marked({"a": MINUS, "b": RIGHT, "c": TIMES}).out
    assert "2 of the 3 submissions fail alike (cause 1): the definition" in marked({"b": MINUS}).out


def test_an_interrupted_run_reports_what_it_has(sums, write):
    def progress(report):
        if report.generated == 10 and not report.interrupted:
            raise KeyboardInterrupt

    scripts = [f"sh {write(name, text)} {{}}" for name, text in {"a": RIGHT, "b": MINUS}.items()]
    report = semwb.fuzz(sums, 50, against=scripts, progress=progress, vary=False)
    assert report.interrupted and [rival.compared for rival in report.rivals] == [10, 10]
    assert [len(rival.findings) for rival in report.rivals] == [0, 1]


def test_the_programs_do_not_depend_on_the_class(sums, write):
    right, sizes = f"sh {write('a', RIGHT)} {{}}", []
    for other in (right, "false {}"):
        sizes.append(semwb.fuzz(sums, 70, against=[right, other], shrink=False).sizes)
    assert sizes[0] == sizes[1]


def test_options_of_all_kinds_keep_their_order(cli, write):
    options = ["--against-code", "cat {}", "--against", "true {}", "--against-compiler", "ls {}"]
    options += ["--against-code", "cat {}"]
    ran = cli("diff", write("p.epl", "in/out x; skip."), "--input", 1, *options, "--json")
    assert list(rivals(ran)) == ["cat {}", "true {}", "ls {}", "cat {} #2"]
    assert cli("diff", "p.epl", "--versus", "epl", "--versus", "epl").status == 2


ROSTER = """
against = "sh run {}"
[zoe]
folder = "z"
["=cmd|' /C calc'!A0"]
against = "sh z/run {}"
tolerate = "space"
["../x;@SUM(1)"]
against = "false {}"
["<script>"]
against = "false {}"
"""


def test_a_file_names_the_submissions_and_no_name_does_harm(cli, sums, write, tmp_path):
    write("course/z/run", RIGHT)
    options = "--rivals", write("course/class.toml", ROSTER), "--csv", "m.csv", "--html", "m.html"
    ran = cli("fuzz", sums, *options, *FEW, "--json", "--out", "out/in")
    assert [each["disagreements"] for each in rivals(ran).values()] == [0, 0, 16, 16]
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["in"]
    assert "<script><" not in (tmp_path / "m.html").read_text()
    text = (tmp_path / "m.csv").read_text()
    assert [row[0] for row in csv.reader(text.splitlines())][1:4] == [
        "zoe",
        "'=cmd|' /C calc'!A0",
        "../x;'@SUM(1)",
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[a]\nagainst = 3", "against cannot be 3"),
        ("[a]\nagianst = 'x {}'", "did you mean 'against'"),
        ("[a]\ntimeout = 3", "needs one of"),
        ("[a]\nagainst = 'x'", "a: the command needs {}"),
        ("[j.doe]\nagainst = 'x {}'", "in double quotes"),
        ("a: x {}", "line 1"),
        ("", "names no submission"),
    ],
)
def test_a_wrong_file_of_rivals_is_refused(cli, write, text, said):
    ran = cli("fuzz", "epl", "--rivals", write("r.toml", text))
    assert ran.status == 2 and said in ran.err


def test_each_names_a_folder_by_what_sets_it_apart(cli, sums, write):
    runner = write("runner", 'sh "$1/run" $2')
    for name in ("ada", "bo"):
        write(f"class/{name}/src/run", RIGHT)
    ran = cli(
        "fuzz",
        sums,
        "--each",
        "class/*/src",
        "--against",
        f"sh {runner.name} {{dir}} {{}}",
        *FEW,
        "--json",
    )
    assert (ran.status, list(rivals(ran))) == (0, ["ada", "bo"])
    assert "no folder matches" in cli("fuzz", sums, "--each", "no/*", "--against", "cat {}").err


def test_a_known_cause_is_set_aside_for_the_whole_class(marked):
    marked({"bo": MINUS}, "--out", "known")
    ran = marked({"ada": RIGHT, "di": MINUS}, "--ignore", "known", "--json")
    assert ran.status == 0 and rivals(ran)["di"]["ignored"] == json.loads(ran.out)["ignored"] > 0


def test_a_saved_suite_is_run_again_with_its_causes_grouped(cli, sums, write):
    cli("generate", sums, "--count", 12, "--out", "suite")
    command = f"sh {write('late', CLASS['ed'])} {{}}"
    report = json.loads(cli("fuzz", sums, "--suite", "suite", "--against", command, "--json").out)
    assert (report["generated"], report["given"], report["corpus_left"]) == (12, 12, 0)
    assert sorted(each["source"] for each in report["findings"]) == ["0 * 0\n", "0 - 1\n"]


def test_a_suite_keeps_its_ill_formed_programs_apart(cli):
    cli("generate", "epl", "--count", 3, "--out", "suite")
    cli("generate", "epl", "--count", 2, "--ill-formed", "--out", "suite/bad")
    assert json.loads(cli("fuzz", "epl", "--suite", "suite", "--json").out)["agreed"] == 3
    options = "--ill-formed", "--against", "sh -c 'exit 2' {}", "--json"
    assert json.loads(cli("fuzz", "epl", "--suite", "suite", *options).out)["agreed"] == 2


def test_a_suite_whose_results_are_stale_gets_a_warning(cli, write):
    (
        write("suite/p.epl", "in/out x; skip."),
        write("suite/p.in", "1"),
        write("suite/p.out", "x = 2\n"),
    )
    assert "do not give the result" in cli("fuzz", "epl", "--suite", "suite").err


def test_rewrite_evens_out_both_outputs_and_the_report_says_so(cli, sums, write):
    command = "--against", f"sh {write('run', 'echo result: $(( $(cat $1) )).0')} {{}}"
    rewrites = "--rewrite", "^result: ", "", "--rewrite", r"(\d)(\.0)?$", r"\1!"
    assert cli("fuzz", sums, *command, *FEW, "--no-shrink").status == 1
    ran = cli("fuzz", sums, *command, *FEW, *rewrites)
    assert ran.status == 0 and "changed those of 16 programs" in ran.out
    ran = cli("diff", write("p.sums", "1"), "--lang", sums, *command, *rewrites)
    assert ran.status == 0 and "both outputs were rewritten" in ran.out


def test_a_finding_under_rewrite_replays_with_it(cli, sums, write):
    command = "--against", f"sh {write('run', 'printf =; ' + MINUS)} {{}}"
    ran = cli("fuzz", sums, *command, *FEW, "--rewrite", "=", "", "--json")
    [finding] = json.loads(ran.out)["findings"]
    assert finding["source"] == "0 - 1\n" and "--rewrite" in finding["replay"]


def test_a_wrong_rewrite_is_refused(cli):
    assert "cannot rewrite" in cli("fuzz", "epl", "--against", "cat {}", "--rewrite", "(", "").err
    assert (
        "cannot rewrite" in cli("fuzz", "epl", "--against", "cat {}", "--rewrite", "a", r"\1").err
    )
    assert "needs another implementation" in cli("fuzz", "epl", "--rewrite", "a", "b").err


def test_a_submission_that_rejects_everything_earns_nothing_by_it(cli, write):
    write("class/empty/nothing", "")
    ran = cli(
        "fuzz", "epl", "--each", "class/*", "--against", "sh run {}", "--ill-formed", *FEW, "--json"
    )
    assert (ran.status, rivals(ran)["empty"]["agreed"]) == (4, 0)


def test_a_command_that_would_come_from_the_path_is_refused(cli, write):
    write("class/ada/cat", "")
    assert "write ./cat" in cli("fuzz", "epl", "--each", "class/*", "--against", "cat {}").err


def test_an_unrelated_finding_does_not_excuse_a_submission_that_never_runs(marked):
    marked({"bo": MINUS}, "--out", "known")
    found = rivals(marked({"dead": "", "crash": "exit 9"}, "--ignore", "known", "--json"))
    assert [found[name]["disagreements"] for name in ("bo", "dead", "crash")] == [0, 16, 16]


def test_a_submissions_compiler_finds_its_own_files(cli, sums, write, tmp_path):
    write("class/ada/head", "#!/bin/sh\n")
    write("class/ada/cc", '(cat head; echo "echo $(( $(cat $1) ))") > tmp; cp tmp $2; chmod +x $2')
    command = "--against-compiler", "sh -c 'sh cc {} {exe}'"
    assert cli("fuzz", sums, "--each", "class/*", *command, *FEW).status == 0
    assert not (tmp_path / "class/ada/tmp").exists()


def test_bytes_that_are_no_text_survive_a_suite_and_a_command(cli, sums, write, tmp_path):
    effects = "do io.write_byte(0)\n  do io.write_byte(0xC3)\n  do io.write_byte(0xA9)"
    write("sums/sums.rules", RULES.replace('do io.write(f"{n}\\n")', effects))
    cli("generate", sums, "--count", 1, "--out", "suite")
    assert [path.read_bytes() for path in tmp_path.glob("suite/*.out")] == [b"\0\xc3\xa9"]
    script = write("run", r"printf '\000\303\251'")
    ran = cli("fuzz", sums, "--suite", "suite", "--against", f"sh {script} {{}}")
    assert (ran.status, ran.err) == (0, "")


def test_two_mistakes_that_spoil_one_program_alike_have_a_column_each(marked):
    star = "grep -q '[*]' $1 && { echo 99999; exit; }; " + RIGHT
    both = "grep '[*]' $1 | grep -q '[+]' && { echo 99999; exit; }; " + RIGHT
    causes = json.loads(marked({"ada": both, "bo": star}, "--json").out)["causes"]
    assert sorted(each["rivals"] for each in causes) == [["ada"], ["bo"]]
    assert [each["source"].strip() for each in causes if each["rivals"] == ["bo"]] == ["0 * 0"]
