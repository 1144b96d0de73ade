"""A campaign varies programs, steers by what they reach, and says what it never tried."""

import json

import pytest

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import EplCompiler
from proofs.introspection.landmarks import landmarks
from semantics.syntax.tree import walk


@pytest.mark.parametrize(
    "bug",
    [
        "known/clang-read-at-end",
        "known/clang-x-minus-x",
        "known/epl-slot-in-one-byte",
        "known/epl-stale-after-call",
        "known/euler-constant-list",
        "known/kize-seventh-argument",
        "known/skeme-loop-reuses-frame",
        "known/skeme-no-tail-calls",
        "round-1/epl-hoisted-division",
    ],
)
def test_a_realistic_bug_is_found(root, bug, monkeypatch):
    monkeypatch.setattr("proofs.campaigns.campaign.MOST_FINDINGS", 0)  # shrinking is slow
    report = semwb.fuzz(root / "benchmarks/bugs" / bug, 2000, stop_after=1)
    assert report.verdict == "differ"


class OneDivision:
    def program(self):
        return semwb.parse("in/out x; x := x / 2.", "epl").tree


class OddProduct:
    def Mul(self, a, frame):
        if a.left == s.Name("quirk"):
            self.emit("LIT", 0)
        else:
            super().Mul(a, frame)


def test_a_corpus_is_tested_and_varied(epl, write, tmp_path):
    write("corpus/deep/near.epl", "in/out quirk; quirk := 3 * quirk + 1.")
    language = epl.extend("bug", compiler=OddProduct)
    assert semwb.fuzz(language, 100).verdict == "agree"
    report = semwb.fuzz(language, 2000, corpus=tmp_path / "corpus", stop_after=1)
    assert "quirk *" in report.findings[0].program.source


def test_a_bad_corpus_is_explained(cli, write):
    assert "does not exist" in cli("fuzz", "epl", "--corpus", "nowhere").err
    write("corpus/notes.txt", "")
    assert "has no .epl files" in cli("fuzz", "epl", "--corpus", "corpus").err
    write("corpus/bad.epl", "in/out x; y := 1.")
    ran = cli("fuzz", "epl", "--corpus", "corpus", "--programs", 3)
    assert ran.status == 0 and "bad.epl is left out" in ran.err
    assert cli("fuzz", "epl", "--corpus", "corpus", "--no-vary").status == 2


def test_no_vary_uses_generated_programs_alone(cli):
    data = json.loads(cli("fuzz", "epl", "--programs", 90, "--no-vary", "--json").out)
    assert (data["generated"], data["varied"], data["given"]) == (90, 0, 0)


def test_generate_writes_varied_programs_too(tmp_path):
    def texts(folder, **options):
        return {path.read_text() for path in semwb.generate("expr", 90, folder, **options)}

    varied, plain = texts(tmp_path / "a"), texts(tmp_path / "b", vary=False)
    assert len(varied - plain) > 10 and len(varied & plain) > 40


def test_unreached_lines_of_the_compiler_are_named(epl):
    report = semwb.fuzz(epl.extend("bug", compiler=OddProduct), 30)
    line = OddProduct.Mul.__code__.co_firstlineno + 2
    assert report.unreached_lines[0] == f"campaigns/test_steering.py:{line}"
    assert f"lines never reached   campaigns/test_steering.py:{line}" in semwb.describe(report)


def test_shapes_that_were_never_made_are_named(epl):
    language = epl.extend("narrow", generator=OneDivision)
    shapes = semwb.fuzz(language, 20, vary=False).unmade_shapes
    assert "Div.right = Name" in shapes and "Div.right = Number" not in shapes


def test_the_probes_are_gone_after_a_campaign():
    before = EplCompiler.While.__code__
    semwb.fuzz("epl", 3)
    assert EplCompiler.While.__code__ is before


class Immediate:
    def Number(self, a, frame):
        self.emit("LIT", a.value + (a.value == 73_019))


def test_the_compilers_own_constants_appear_in_programs(epl):
    language = epl.extend("bug", compiler=Immediate)
    assert landmarks(language)[-1] == (73_019,)
    [finding] = semwb.fuzz(language, 500, stop_after=1).findings
    assert s.Number(73_019) in walk(finding.program.tree)
