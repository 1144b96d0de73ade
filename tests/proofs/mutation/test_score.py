import json

import pytest

import semwb
from languages.epl import syntax as s
from proofs.mutation.mutants import mutants_of
from proofs.mutation.score import equivalents
from semwb import registry


def names(language):
    return [mutant.name for mutant in mutants_of(language, list(language.targets.values()))]


def fates(report):
    return {result.name: result.fate for result in report.results}


def test_every_part_and_every_kind_of_change_is_planted(epl):
    assert set(names(epl)) >= {
        "rule Sub: m - n -> n - m",
        "rule Less: m < n -> m <= n",
        "rule Assign: do place.value = z -> nothing",
        "rule Var: 0 -> 1",
        "quotient: abs(m) // abs(n) -> abs(m) * abs(n)",
        "EplCompiler.While: self.emit('JMP', top) -> pass",
        "EplCompiler.Sub: 'SUB' -> 'MULT'",
        "Frame.new_slot: 1 -> 2",
        "SUB: z1 - z2 -> z1 + z2",
        "AMState.base: 1 -> 0",
    }
    assert len(names(epl)) == len(set(names(epl)))


def test_only_what_an_extension_still_uses_is_mutated():
    owners = {name.split(":")[0] for name in names(semwb.language("epl-shortcircuit"))}
    assert {"Jumping.And", "rule And-True", "EplCompiler.While"} <= owners
    assert not owners & {"EplCompiler.And", "AND", "rule And", "EplPrinter.And", "AMState.picture"}


@pytest.mark.parametrize("name", [n for n in registry.BUNDLED if "-" not in n and n != "c"])
def test_listed_equivalents_exist(name):
    language = semwb.language(name)
    assert equivalents(language) and equivalents(language).keys() <= set(names(language))


def test_killed_crashed_and_equivalent_are_counted_apart(epl):
    report = semwb.mutate(epl, 30, only="rule Add:")
    assert fates(report)["rule Add: m + n -> m - n"] == "killed"
    assert fates(report)["rule Add: env |- a => m -> nothing"] == "crashed"
    assert fates(report)["rule Add: a, b -> b, a"] == "equivalent"
    assert report.mutants == report.killed < report.planted


def test_the_definition_is_whole_afterwards(epl):
    assert semwb.mutate(epl, 20, only="EplCompiler.Neg").killed > 3
    assert semwb.fuzz(epl, 20).verdict == "agree"


def test_a_weak_generator_leaves_survivors(epl):
    class NoLoops:
        def While(self, scope, size):
            return s.Skip()

    report = semwb.mutate(epl.extend("weak", generator=NoLoops), 20, only="EplCompiler.While")
    assert report.killed == 0 and report.score == 0
    assert '-        self.emit("JMP", top)\n  +        pass' in semwb.describe(report)


def test_a_mutant_that_only_makes_programs_undecided_survives_and_says_so(epl):
    [result] = semwb.mutate(epl, 20, only="While-True: env |- c ==> done -> nothing").results
    assert result.fate == "survived" and "more comparisons are undecided" in result.note


def test_listing_a_real_bug_as_equivalent_does_not_hide_it(epl, write):
    path = write(
        "list.toml", '[[equivalent]]\nreason = "no"\nmutants = ["rule Add: m + n -> m - n"]'
    )
    report = semwb.mutate(epl.extend("mine", equivalent_mutants=path), 30, only="m + n -> m - n")
    assert (report.killed, report.misjudged) == (1, ["rule Add: m + n -> m - n"])


def test_a_definition_that_already_disagrees_is_refused(cli, wrong_link):
    ran = cli("mutate", wrong_link, "--programs", 50)
    assert ran.status == 2 and "before any mutation" in ran.err


def test_the_command(cli):
    data = json.loads(
        cli("mutate", "epl", "--only", "LE:", "--programs", 40, "--jobs", 2, "--json").out
    )
    assert data["mutants"] == data["killed"] + len(data["survivors"]) > 3
    assert data["programs_per_kill"]["most"] == max(data["kills"].values())


def test_an_extension_does_not_inherit_what_it_may_have_made_observable(planted):
    report = semwb.mutate(planted("inherited_equivalents"), 30, only="EplCompiler.Mul")
    assert (report.killed, len(report.survivors)) == (2, 1)
    assert semwb.mutate("epl", 30, only="EplCompiler.Mul").survivors == []


def test_an_extension_inherits_what_holds_in_any_and_may_adopt_the_rest(epl, planted):
    extension = semwb.language(planted("inherited_equivalents"))
    assert set() < equivalents(extension).keys() < equivalents(epl).keys()
    adopting = extension.extend("adopting", equivalent_mutants=epl.equivalent_mutants)
    assert equivalents(adopting) == equivalents(epl)


def test_the_score_stands_beside_the_one_without_the_lists(cli):
    command = ["mutate", "epl", "--only", "AMState.__init__", "--programs", 10, "-j", 1]
    figures = json.loads(cli(*command, "--json").out)
    assert (figures["equivalent"], len(figures["unreached"])) == ([], 6)
    assert figures["score_without_lists"] == figures["killed"] / (figures["mutants"] + 6)
    assert "without the lists" in cli(*command).out
