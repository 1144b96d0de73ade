"""`semwb test`, and properties under `exhaust`, `mutate` and pytest."""

import json
import shlex
import shutil

import pytest

import semwb
from benchmarks.models import ETNA, REDEX
from semwb.testing import EquivalenceSuite


@pytest.fixture
def changed(sample, tmp_path):
    """Gives the folder of the sample with a piece of its rules replaced, or with more rules."""

    def changed(old="", new=""):
        folder = shutil.copytree(sample.reference, tmp_path / "mine", dirs_exist_ok=True)
        text = sample.rules[0].text
        assert old in text
        (folder / "typed-lambda.rules").write_text(text.replace(old, new, 1) if old else text + new)
        return folder

    return changed


def test_the_samples_properties_hold(cli, sample):
    ran = cli("test", sample.reference, "--programs", 60, "--json")
    results = json.loads(ran.out)["properties"]
    assert ran.status == 0 and len(results) == 3
    assert all(each["held"] + each["cut"] == 60 and each["held"] > 50 for each in results)


def test_a_stuck_term_is_shown_with_its_steps_saved_and_replayed(cli, changed):
    folder = changed("| `fst E` |", "|")
    ran = cli("test", folder, "--property", "Progress-And-Preservation")
    assert ran.status == 1 and "no rule applies" in ran.out and "rule R-Fst" in ran.out
    again = cli(*shlex.split(ran.out.split("to replay it:\n")[1].splitlines()[0])[1:])
    assert again.status == 1 and "no rule applies" in again.out

    case = folder / "case"
    case.write_text("let x = 1 in fst (x; (x, 2))")
    ran = cli("test", folder, "--property", "Progress-And-Preservation", "--replay", case)
    assert "[R-Let] --> fst (1; (1, 2))" in ran.out and "«let x = 1 in" in ran.out


def test_the_failed_premise_is_shown_with_its_values_whatever_the_jobs(changed):
    folder = changed("`snd e` : t", "`snd e` : s")
    one, two = (semwb.test(folder, properties="Soundness", jobs=j).results[0] for j in (1, 2))
    found = one.counterexample
    assert found.nodes <= 6 and (found.number, found.source) == (
        two.tried,
        two.counterexample.source,
    )
    case = folder / "case"
    case.write_text("snd (1, true)")
    why = (
        semwb.test(folder, properties="Soundness", replay=case)
        .results[0]
        .counterexample.explanation
    )
    assert (why.premise.text, why.values) == ("where u == t", {"t": "int", "u": "bool"})


@pytest.mark.parametrize(
    ("premises", "status", "words"),
    [
        ("where False\n ---\n where False", 4, "20 met no premise"),
        (
            "`(rec loop(arg: int): int => loop(arg))(1)` => v\n ---\n where False",
            4,
            "20 cut by a limit",
        ),
        ("`!1` => v\n ---\n where True", 1, "no rule applies"),
        ("{} |- `!1` : s\n ---\n where True", 1, "there is no derivation"),
        ("---\n where 1 / 0", 1, "ZeroDivisionError"),
        ("---\n for n in [1, 2]: where n == 1", 1, "n = 2"),
        ("---\n {} |- `(e, e)` : `s * s`", 0, "holds on 20 of 20"),
    ],
)
def test_what_counts_as_holding(cli, changed, premises, status, words):
    folder = changed(new=f"\nproperty P\n given {{}} |- e : t\n {premises}\n")
    ran = cli("test", folder, "--property", "P", "--programs", 20, "--steps", 2000)
    assert ran.status == status and words in ran.out


LEMMA = """
property Substitution
  given {x: s} |- e : t
  given {} |- a : s
  ---
  {} |- %s : t
"""


def test_several_givens(cli, changed):
    assert (
        semwb.test(changed(new=LEMMA % "subst(e, x, a)"), 50, properties="Substitution")
        .results[0]
        .held
        == 50
    )
    ran = cli("test", changed(new=LEMMA % "e"), "--property", "Substitution")
    assert ran.status == 1 and "--- x\n" in ran.out and "--- a\n" in ran.out
    assert cli(*shlex.split(ran.out.split("to replay it:\n")[1].splitlines()[0])[1:]).status == 1


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("property P\n ---\n where True", "begins with a 'given'"),
        ("property P\n given e => v\n ---\n where True", "is not static"),
        ("property P\n given e\n ---\n where value", "a function, which is always true"),
        ("property P\n given e\n ---\n where (value(b) for b in [e])", "this is always true"),
        ("property P\n given tenv |- e : t\n ---\n where True", "a whole context"),
        ("property P\n given q\n ---\n where True", "'q' is no metavariable"),
        ("relation r a ->> b\nproperty P\n given e\n ---\n e ->> b", "would try only one"),
    ],
)
def test_mistakes(cli, changed, rules, message):
    ran = cli("test", changed(new="\n" + rules))
    assert ran.status == 2 and message in ran.err


def test_bad_requests(cli, write, sample):
    assert "did you mean 'Soundness'" in cli("test", sample.reference, "--property", "Sound").err
    assert "states no property" in cli("test", "epl").err
    assert (
        "case:1:5: error" in cli("test", sample.reference, "--replay", write("case", "1 + +")).err
    )
    assert cli("test", sample.reference, "--replay", write("case", "1 + true")).status == 4


@pytest.mark.parametrize("bug", [REDEX[3], REDEX[10], ETNA[7]], ids=lambda bug: bug.name[:11])
def test_public_bugs_are_found(bug):
    [result] = semwb.test(bug.planted(), 1000, properties=bug.properties[0]).results
    assert result.counterexample.nodes <= 30


def test_exhaust_finds_the_smallest_counterexample(cli, root, write):
    folder = shutil.copytree(root / "examples/untyped", write("x", "").with_name("untyped"))
    assert (
        "holds on 58 of 58"
        in cli("exhaust", folder, "--size", 4, "--property", "No-New-Free-Variables").out
    )
    rules = folder / "untyped.rules"
    rules.write_text(rules.read_text().replace("subst(e, x, a)", "e"))
    ran = cli("exhaust", folder, "--size", 5)
    assert ran.status == 1 and "4 nodes" in ran.out


def test_properties_kill_mutants(sample):
    report = semwb.mutate(sample, 100, only="rule T-Fst")
    fates = {result.name: (result.fate, result.note) for result in report.results}
    assert fates["rule T-Fst: `s * t` -> _"][0] == "crashed"
    report = semwb.mutate(sample, 100, only="rule R-Assign: do store")
    assert [(r.fate, r.note) for r in report.results] == [("killed", "property Big-Equals-Small")]


def test_the_suite_has_the_properties(changed):
    class Broken(EquivalenceSuite):
        language = changed("`snd e` : t", "`snd e` : s")

    class Without(EquivalenceSuite):
        language = "expr"

    assert Without.test_properties_hold is None
    with pytest.raises(pytest.fail.Exception, match="Soundness fails"):
        Broken().test_properties_hold()


def test_rules_that_no_case_applied_are_named(changed):
    report = semwb.test(changed("T-Loc 0,", "T-Loc 0, T-Seq 0,"), 30, properties="Soundness")
    assert "Seq" in report.unapplied_rules and not {"Let", "R-Seq"} & set(report.unapplied_rules)


QUIRK = """
property No-Quirk
  given {} |- e : t
  ---
  where "quirk" not in str(e) or %s
"""


def counts(report):
    return [(r.tried, r.held, r.varied, r.given, r.nodes) for r in report.results]


def test_cases_are_varied_alike_on_any_number_of_jobs(sample):
    one, two = (semwb.test(sample, 120, properties="Soundness", jobs=j) for j in (1, 2))
    assert counts(one) == counts(two) and one.results[0].varied > 15
    [plain] = semwb.test(sample, 120, properties="Soundness", vary=False).results
    assert (plain.varied, plain.given) == (0, 0)


def test_a_corpus_is_tried(cli, changed, write):
    folder = changed(new=QUIRK % "False")
    write("corpus/a.typed-lambda", "let quirk = 1 in quirk + 2")
    command = "test", folder, "--property", "No-Quirk", "--programs"
    assert cli(*command, 60).status == 0
    ran = cli(*command, 60, "--corpus", "corpus")
    assert ran.status == 1 and "quirk" in ran.out
    short = cli(*command, 5, "--corpus", "corpus", "--strict")
    assert short.status == 4 and "1 of the corpus not tried" in short.out


def test_a_corpus_is_varied(changed, write):
    original = "let quirk = 1 in quirk + 2"
    folder, path = changed(new=QUIRK % f"str(e) == {original!r}"), write("a.typed-lambda", original)
    [result] = semwb.test(folder, 400, properties="No-Quirk", corpus=path).results
    assert result.given == 1 and result.tried > 24 and "quirk" in result.counterexample.source


def test_a_corpus_serves_a_property_with_several_givens(cli, changed, write):
    folder = changed(new=LEMMA % "subst(e, x, a)")
    write("corpus/program.typed-lambda", "(1, true)")
    write("corpus/saved.case", "--- x\ny\n--- s\nint\n--- e\ny + 1\n--- a\n2\n")
    write("corpus/broken.typed-lambda", "1 + +")
    options = "--property", "Substitution", "--programs", 40, "--json"
    ran = cli("test", folder, *options, "--corpus", "corpus")
    assert json.loads(ran.out)["properties"][0]["given"] == 2
    assert ran.status == 0 and "broken.typed-lambda is left out of the corpus: expected" in ran.err


def test_a_bad_corpus_is_explained(cli, sample):
    assert "does not exist" in cli("test", sample.reference, "--corpus", "nowhere").err
    assert "--no-vary" in cli("test", sample.reference, "--corpus", ".", "--no-vary").err
    assert "a replay" in cli("test", sample.reference, "--corpus", ".", "--replay", "x").err
