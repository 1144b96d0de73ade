import io
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest

import semwb
from machines.core.markdown import reference
from proofs.comparison import commands as outside
from semwb import kit, registry
from semwb.cli import semwb as commands


def page(root, name):
    return (root / name).read_text(encoding="utf-8")


def blocks(text, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def follow(cli, session, status):
    """Each command of a session gives the status, and begins its output as shown."""
    for entry in session.split("$ ")[1:]:
        command, _, shown = entry.partition("\n")
        ran = cli(*shlex.split(command)[1:])
        assert (ran.status, ran.out[: len(shown)]) == (status, shown)


def test_the_tutorial(root, cli, write, needs):
    text = page(root, "docs/tutorial.md")
    *parts, mended = blocks(text, "python")
    failing, passing, proving = blocks(text, "console")
    write("repeat.py", "\n".join(parts))
    follow(cli, failing, 1)
    parts = [mended if part.startswith("class Compiling") else part for part in parts]
    write("repeat.py", "\n".join(parts))
    follow(cli, passing, 0)
    needs("the extra semwb[prove]", modules=["z3"])
    follow(cli, proving, 4)


def test_the_tutorial_on_soundness(root, cli, write):
    text = page(root, "docs/soundness.md")
    rules, (steps, passing, failing) = "\n".join(blocks(text, "rules")), blocks(text, "console")
    write("tiny/tiny.lark", *blocks(text, "lark"))
    write("tiny/tiny.rules", rules)
    write("one.tiny", re.findall(r"Write `(.*)` to `one.tiny`", text)[0])
    follow(cli, steps, 0)
    follow(cli, passing, 0)
    write("tiny/tiny.rules", rules.replace(*re.findall(r"change `(.*?)` to `(.*?)`", text)[0]))
    follow(cli, failing, 1)


def test_the_tutorial_on_the_value_restriction(root, cli, tmp_path):
    text = page(root, "docs/value-restriction.md")
    [rule], (passing, failing) = blocks(text, "rules"), blocks(text, "console")
    rules = shutil.copytree(root / "examples/calculi/ml", tmp_path / "ml") / "ml.rules"
    assert rule in (source := rules.read_text("utf-8"))
    follow(cli, passing, 0)
    rules.write_text(source.replace("  where generalisable(a)\n", ""), "utf-8")
    follow(cli, failing, 1)


def test_the_tutorial_on_closure_conversion(root, cli, tmp_path):
    text = page(root, "docs/closure-conversion.md")
    passing, *failing = blocks(text, "console")
    rules = shutil.copytree(root / "examples/passes", tmp_path / "passes") / "2-convert.pass"
    source = rules.read_text("utf-8")
    assert all(rule in source for rule in blocks(text, "rules"))
    follow(cli, passing, 0)
    rules.write_text(source.replace(*re.findall(r"change `(.*?)` to `(.*?)`", text)[0]), "utf-8")
    follow(cli, "".join(failing), 1)


def test_the_page_on_passes(root, monkeypatch):
    monkeypatch.chdir(root)
    exec(*blocks(page(root, "docs/passes.md"), "python"), {})


def test_the_language_in_the_readme(root, cli, write):
    text = page(root, "README.md")
    write("sums/sums.lark", *blocks(text, "lark"))
    write("sums/sums.rules", *blocks(text, "rules"))
    assert cli("run", write("p.sums", "1 + (2 + 3)"), "--lang", "sums") == (0, "6\n", "")


def test_the_api_page(root, write):
    script, suite = blocks(page(root, "docs/api.md"), "python")
    exec(script, {})
    path = write("test_page.py", suite)
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-seed=0"]
    command += ["-k", "not campaign and not random"]  # which EPL's own tests run
    assert subprocess.run(command, cwd=path.parent, capture_output=True).returncode == 0


@pytest.mark.parametrize("name", registry.MACHINES)
def test_instruction_tables_are_current(root, name):
    """To renew one, paste in `machines.core.markdown.reference(machine)`."""
    pages = [path.read_text(encoding="utf-8") for path in (root / "docs").glob("*.md")]
    assert any(reference(registry.machine(name)) in text for text in pages)


def test_the_public_surface_is_named(root):
    text = "".join(
        page(root, f"docs/{name}.md")
        for name in ("api", "extending", "rules", "declaring", "commands", "seeing", "evidence")
    )
    names = [*semwb.__all__, *kit.__all__, *commands.commands]
    assert [name for name in names if not re.search(rf"[`@.=]{name}\b", text)] == []


def test_links_lead_somewhere(root):
    pages = [*root.glob("*.md"), *(root / "docs").glob("*.md")]
    links = [
        p.parent / link
        for p in pages
        for link in re.findall(r"\]\((?!https:)([^)#]+)", page(root, p))
    ]
    assert links and [link for link in links if not link.exists()] == []


def test_ci_runs_the_readmes_test_command(root):
    [command] = [line for line in page(root, "README.md").splitlines() if "bin/pytest" in line]
    assert command in page(root, ".ci/run")


def test_the_architecture_page_names_real_files(root):
    text = page(root, "docs/architecture.md") + page(root, "CONTRIBUTING.md")
    paths = re.findall(r"`((?:semwb|proofs|machines|semantics|languages)/[\w./]+)`", text)
    assert len(paths) > 30
    assert [path for path in paths if "NAME" not in path and not (root / path).exists()] == []


def run_in_this_process(words, text, folder, seconds, room):
    """Stands in for starting Python on a script, which takes far longer than the script does."""
    assert words[0] == "python3"
    out, err, status = io.StringIO(), io.StringIO(), 0
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"argv": words[1:], "stdout": out, "stderr": err}.items():
            patch.setattr(sys, name, value)
        try:
            runpy.run_path(os.path.join(folder or "", words[1]), run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    return outside.Ran(status, out.getvalue(), err.getvalue())


def test_the_page_for_teachers(root, tmp_path, cli, monkeypatch):
    """The campaigns call the student's compiler over a hundred times, so they stay in process."""
    for folder in ("examples/student", "languages/epl/examples"):
        shutil.copytree(root / folder, tmp_path / folder)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.setattr(outside, "run", run_in_this_process)

    def run(line):
        if not line.startswith("semwb fuzz"):
            ran = subprocess.run(line, shell=True, capture_output=True, text=True)
            return ran.returncode, ran.stdout, ran.stderr
        command, _, file = shlex.join(shlex.split(line, comments=True)).partition(" '>' ")
        ran = cli(*shlex.split(command)[1:])
        if file:
            (tmp_path / file).write_text(ran.out, encoding="utf-8")
        return ran

    text, printed = page(root, "docs/teaching.md"), ""
    (tmp_path / "course.py").write_text(*blocks(text, "python"), encoding="utf-8")
    for line in "".join(blocks(text, "sh")).splitlines():
        status, out, err = run(line)
        assert status == (1 if line.endswith("# exit 1") else 0), out + err
        printed += out
    assert ":= -1." in printed and "  ignored  " in printed and "agree; bugs: 1" in printed
    assert re.search(r"```\n(submission .*?)```", text, re.DOTALL)[1] in printed
    assert len(list(tmp_path.glob("suite/ill-formed/*.why"))) == 10
