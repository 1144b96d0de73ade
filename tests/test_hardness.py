"""Damaged, huge and oddly encoded files. `benchmarks` has the same at full scale."""

import itertools
import os
import subprocess
import sys

import pytest

import semwb
from benchmarks import damage, excess, large
from semwb import api, registry


@pytest.mark.parametrize("kind", damage.KINDS)
def test_a_damaged_file_runs_or_gets_a_located_message(kind, tmp_path):
    assert list(damage.complaints(kind, 25 if kind == "rules" else 80, tmp_path)) == []


def test_the_check_of_damaged_files_can_fail(monkeypatch, tmp_path):
    monkeypatch.setattr("machines.core.listing.Reader.recover", lambda reader, start: 1 / 0)
    assert "ZeroDivisionError" in next(damage.complaints("code:am", 80, tmp_path))


@pytest.mark.parametrize("name", registry.MACHINES)
def test_an_operand_too_long_for_python_to_print(write, name):
    machine = registry.machine(name)
    for entry, sign in itertools.product(machine.instructions.values(), ("", "-")):
        for position in range(len(entry.operands)):
            operands = ["1"] * len(entry.operands)
            operands[position] = sign + "9" * 4400
            line = machine.listing.spelled(entry.mnemonic, operands)
            path = write(f"long{machine.suffixes[0]}", f"{'1' * (name == 'euler')} {line}")
            assert damage.complaint(path, None) is None


@pytest.mark.parametrize("name", large.FORMS)
def test_deep_nesting_works_in_every_command(cli, write, needs, name):
    needs("the extra semwb[prove]", modules=["z3"])
    path = write("deep" + semwb.language(name).suffixes[0], large.deep(name, 500))
    statuses = [(command, cli(command[0], path, *command[1:]).status) for command in large.COMMANDS]
    assert [pair for pair in statuses if not large.is_fine(name, *pair)] == []


def capped(*arguments):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (200 * 2**20, 200 * 2**20))

    command = [sys.executable, "-m", "semwb", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on memory")
@pytest.mark.parametrize("suffix", [".epl", ".euler", ".scm"])
def test_running_out_of_memory_is_a_limit_and_no_difference(write, suffix):
    [text] = [text for *kind, text in excess.EXCESSES if kind == ["call depth", suffix]]
    ran = capped("diff", write(f"endless{suffix}", text), "--input", "0")
    assert (ran.returncode, ran.stderr) == (4, "") and "the rules: limit" in ran.stdout


def first_sample(kind):
    suffix, language, text = damage.samples(kind)[0]
    return suffix, language, text.encode("ascii", "ignore").decode()


def meaning(path, language):
    loaded = api.load_any(path, language)
    return loaded.listing() if isinstance(loaded, semwb.Code) else loaded.tree


@pytest.mark.parametrize("kind", damage.KINDS[:-1])
def test_encodings_and_line_ends_change_nothing(write, kind):
    suffix, language, text = first_sample(kind)
    expected = meaning(write(f"plain{suffix}", text), language)
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        for ending in ("\r\n", "\r"):
            path = write(f"other{suffix}", text.replace("\n", ending).encode(encoding))
            assert meaning(path, language) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.epl", "in/out x; x := −1."),
        ("a.expr", "1 – 2"),
        ("a.euler", "begin out “a” end"),
        ("a.cln", "PROGRAM P; BEGIN WRITE(‘a’) END."),
        ("a.calc", "program p begin procedure main begin writeln (“a”); end end"),
        ("a.kize", "program p begin procedure main begin writeln (2 − 1); end end"),
        ("a.scm", "(print (− 2 1))"),
        ("a.scm", "(print “a”)"),
        ("a.am", "LIT(−1)"),
        ("a.eam", "1 number −1"),
        ("a.stk", "LIT −1"),
        ("a.stk", "PRS ‘a’"),
        ("a.k", "MOVI I0 −1"),
        ("a.ps", "−1 ="),
        ("a.asm", " BEG\n LDI 2−1\n END"),
    ],
)
def test_a_character_pasted_from_a_pdf_is_named(cli, write, name, text):
    ran = cli("run", write(name, text), "--input", "0")
    assert ran.status in (2, 3) and any(w in ran.err for w in ("MINUS", "DASH", "QUOTATION MARK"))


def test_so_is_one_in_the_input(cli, write):
    assert "MINUS SIGN" in cli("run", write("a.epl", "in/out x; skip."), "--input", "−5").err


def test_a_stale_or_damaged_cache_changes_nothing(write, tmp_path):
    definition = """import semwb
language = semwb.language("expr").extend("e", grammar='%ignore "{}"')"""
    environment = {**os.environ, "SEMWB_CACHE": str(tmp_path / "cache")}

    def status(text):
        command = [sys.executable, "-m", "semwb", "check", write("a.expr", text), "--lang", path]
        return subprocess.run(command, env=environment, capture_output=True).returncode

    path = write("e.py", definition.format("?"))
    assert status("1 ?") == 0
    write("e.py", definition.format("!"))
    assert status("1 ?") == 2
    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes()[:-9])
    assert status("1 !") == 0


@pytest.mark.parametrize("name", [n for n in registry.BUNDLED if "-" not in n])
def test_the_language_packages_have_one_shape(root, name):
    found = {path.name.removesuffix(".py") for path in (root / "languages" / name).iterdir()}
    parts = "grammar.lark examples" + ("" if semwb.language(name).passes else " domains compiler")
    if not semwb.language(name).has_field_lists:
        parts += " syntax text check generator"
    assert found >= {*parts.split(), f"{name}.rules"}
