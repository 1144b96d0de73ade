"""Users' own definitions: by path, by entry point, and from `semwb new`."""

import os
import pickle
import subprocess
import sys

import pytest

import semwb

HEAD = "import semwb\n"
EXTEND = "language = semwb.language('epl').extend('x', "


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "x = (\n", "mine.py:2:1: error: SyntaxError"),
        (HEAD + "\nlanguage = nothing\n", "mine.py:3:1: error: NameError"),
        (HEAD + "import not_installed\n", "mine.py:2:1: error: ModuleNotFoundError"),
        (
            HEAD + "language = semwb.language('elp')\n",
            "mine.py:2:1: error: there is no language 'elp'",
        ),
        (
            HEAD + "language = semwb.language('epl').extend('x', rule='')\n",
            "unexpected keyword argument 'rule'",
        ),
        (
            HEAD + "language = semwb.language('epl').extend('x', rules='my.rules')\n",
            "name a file with a Path",
        ),
        (HEAD + "language = semwb.language(__file__)\n", "extends itself"),
        (HEAD, "does not set `language`"),
        (
            HEAD + 'R = """\nrule A\n ---\n e |- Skp() ==> done\n"""\n' + EXTEND + "rules=R)",
            "mine.py:5:7: error: rule A",
        ),
        (
            HEAD + 'G = """\n%extend command: "a" ->\n"""\n' + EXTEND + "grammar=G)",
            "mine.py:3:",
        ),
    ],
)
def test_a_broken_definition_is_reported_at_its_line(cli, write, text, message):
    ran = cli("fuzz", write("mine.py", text))
    assert ran.status == 2 and message in ran.err and "Traceback" not in ran.err


def test_a_stuck_definition_shows_the_goal_in_source_syntax(cli, write):
    mine = write(
        "mine.py",
        HEAD + "language = semwb.language('epl').extend('x', rules='remove rule If-False')",
    )
    program = write("p.epl", "in/out x;\nif x > 0 then skip.")
    ran = cli("run", program, "--lang", mine, "--input", "0")
    assert ran.status == 3
    assert (
        "p.epl:2:1: defect: no rule applies: {x: Variable(0)} |- if x > 0 then skip ==> ?"
        in ran.err
    )
    assert "rule If-True: this premise gave False" in ran.err
    assert cli("diff", program, "--lang", mine).status == 1


def test_a_listing_with_new_instructions_runs_with_its_language(cli, root):
    folder = root / "examples/parameters"
    cli("compile", folder / "examples/alias.epl", "--lang", folder, "-o", "p.am")
    assert cli("run", "p.am", "--lang", folder, "--input", "4").out == "54\n"
    assert "there is no instruction ADDR" in cli("run", "p.am").err


def test_a_loaded_language_can_go_to_another_process(root):
    language = semwb.language(root / "examples/repeat")
    assert pickle.loads(pickle.dumps(language)) is language


def test_an_entry_point(write, tmp_path):
    write(
        "site/mine.py",
        HEAD + "language = semwb.language('expr').extend('mine', suffixes=['.mine'])",
    )
    write("site/mine-1.dist-info/METADATA", "Name: mine\nVersion: 1\n")
    write(
        "site/mine-1.dist-info/entry_points.txt",
        "[semwb.languages]\nmine = mine:language\nbroken = gone:language\n",
    )

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.run(
            [sys.executable, "-m", "semwb", *arguments],
            env=environment,
            capture_output=True,
            text=True,
        ).stdout

    assert "cannot be loaded" in run("languages") and ".mine" in run("languages")
    assert run("run", write("p.mine", "6 * 7")) == "42\n"
    assert "agree" in run("fuzz", "mine", "--programs", "3")


def test_scaffolds_pass_their_own_tests(cli, tmp_path):
    assert cli("new", "tally").status == 0
    for name, base in [("my-epl", "epl"), ("my_expr", "expr"), ("stacked", "my-epl")]:
        assert cli("new", name, "--extends", base).status == 0
    for suite in tmp_path.glob("*/test_*.py"):  # .ci/wheel runs two of them at their full length
        suite.write_text(suite.read_text() + "    examples, programs = 5, 100\n")
    ran = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True
    )
    assert ran.returncode == 0 and "32 passed" in ran.stdout, ran.stdout
    assert cli("run", "tally/examples/fibonacci.tally", "--lang", "tally").out.split() == list(
        "112358"
    )


@pytest.mark.parametrize(
    ("name", "message"), [("epl", "is taken"), ("a b", "cannot name"), ("full", "exists already")]
)
def test_new_refuses(cli, write, name, message):
    write("full/work", "mine")
    ran = cli("new", name)
    assert ran.status == 2 and message in ran.err


def test_a_file_that_is_imported_twice_is_noticed(cli, write, monkeypatch):
    write("mine/my_nodes.py", "")
    ran = cli("check", write("mine/language.py", "import my_nodes\nfrom . import my_nodes"))
    monkeypatch.delitem(sys.modules, "my_nodes")
    assert "with and without a leading dot" in ran.err


def test_an_input_keeps_its_line_ends(cli, write):
    rules = "replace rule Program\n do io.write(repr(io.rest()))\n ---\n Program(e) halts done"
    mine = write(
        "mine.py", HEAD + f"language = semwb.language('expr').extend('x', rules={rules!r})"
    )
    arguments = ["run", write("p.expr", "1"), "--lang", mine]
    assert cli(*arguments, "--input-file", write("in", "a\r\nb\r")).out == repr("a\r\nb\r")
    assert cli(*arguments, stdin=b"a\r\nb\r").out == repr("a\r\nb\r")
