"""A folder with a grammar and rules, with a compiler and without."""

import shutil

import pytest

import semwb
from semantics.syntax.tree import size

BUGS = {
    "dynamic scope": (
        "machine.py",
        "(v, f, *f.environment)",
        "(v, f, *m.environment, *[0] * 99)[:99]",
    ),
    "the tail is bound for the head": ("compiler.py", "(e.y, e.x)", "(e.x, e.y)"),
    "a function hides its parameter": (
        "compiler.py",
        "e.body, (e.name, e.function, *scope)",
        "e.body, (None if e.name == e.function else e.name, e.function, *scope)",
    ),
    "an assignment is lost": ("machine.py", "    r.parts[0] = v\n", ""),
}


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found_and_shrunk(root, tmp_path, bug):
    name, old, new = BUGS[bug]
    folder = shutil.copytree(
        root / "examples/lambda", tmp_path / "lambda", ignore=shutil.ignore_patterns("examples")
    )
    assert old in (text := (folder / name).read_text())
    (folder / name).write_text(text.replace(old, new))
    [finding] = semwb.fuzz(folder, 1000, stop_after=1, steps=10_000).findings
    assert size(finding.program.tree) <= 25


def test_the_example_has_little_python(root):
    paths = (root / "examples/lambda").glob("*.py")
    assert sum(len(path.read_text().splitlines()) for path in paths) <= 250


def test_without_a_compiler(cli, write, sample, tmp_path):
    lang, program = ("--lang", sample.reference), write("p", "(fun x: int => (x, 2 - x))(1)")
    assert cli("run", program, *lang).out == "(1, 1)\n"
    assert "[App]" in cli("derive", program, *lang).out
    assert "static judgment type" in (rules := cli("rules", sample.reference).out)
    assert "binders are used" in cli("generate", sample.reference, "--count", 3, "--out", "g").out
    ran = cli("diff", program, *lang)
    assert ran.status == 2 and "has no compiler" in ran.err and "compiler.py" in ran.err

    # What `rules` prints is a definition again.
    shutil.copy(sample.grammar[0].name, write("again/again.rules", rules).with_name("g.lark"))
    assert cli("fuzz", sample.reference, "--versus", "again", "--programs", 5).status == 0
    write("again/again.rules", rules.replace("max(m - n, 0)", "max(m - n, 2)"))
    assert cli("diff", program, *lang, "--versus", "again").status == 1


def test_a_folder_is_loaded_only_when_it_is_named(cli, write, sample, tmp_path):
    shutil.copytree(sample.reference, tmp_path, dirs_exist_ok=True)
    ran = cli("run", write("p.typed-lambda", "1"))
    assert ran.status == 2 and "--lang" in ran.err
    write("other.rules", "")
    assert "has 1 .lark file and 2 .rules files" in cli("run", "p.typed-lambda", "--lang", ".").err


def test_a_declared_language_is_extended_like_any_other(root):
    rules = """
        rule T-Not
          tenv |- e : `bool`
          ---
          tenv |- `not e` : `bool`
        rule Not
          e => Truth(p)
          ---
          `not e` => Truth(not p)
    """
    base, grammar = (
        semwb.language(root / "examples/lambda"),
        '%extend prefix: "not" prefix -> not(e)',
    )
    with pytest.raises(semwb.Rejected, match="Not has no compiler clause"):
        base.extend("negation", grammar=grammar, rules=rules).validate()

    class Forgetful:
        def Not(self, e, scope):
            self.compile(e.e, scope)

    language = base.extend("negation", grammar=grammar, rules=rules, compiler=Forgetful)
    [finding] = semwb.fuzz(language, 300, stop_after=1).findings
    assert finding.program.source in ("not true\n", "not false\n")


def test_coverage_counts_static_rules_but_not_small_steps(root):
    report = semwb.fuzz(root / "examples/lambda", 1, vary=False, steps=5000)
    names = report.contest.language.covered_rules
    assert {"T-If", "If-True"} <= set(names) and not {"R-Add", "T-Loc"} & set(names)
    assert report.rule_uses["T-Program"] == 1 and report.usage.binders > 0


def test_a_model_without_a_judgment_run(cli, root, tmp_path):
    folder = root / "examples/untyped"
    assert cli("generate", folder, "--count", 2, "--out", "g").status == 0
    [first, _] = sorted((tmp_path / "g").iterdir())
    assert cli("check", first, "--lang", folder).status == 0
    assert "do not say how a program runs" in cli("run", first, "--lang", folder).err


def test_induction_declines_rules_that_look_inside_phrases(needs):
    needs("Z3", modules=["z3"])
    language = semwb.language("expr").extend("forms", rules="form literal = Number(n)")
    assert semwb.prove_all(language, target="stack").result == "unknown"
