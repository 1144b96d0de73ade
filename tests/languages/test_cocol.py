"""Reading and checking grammars, and running their parsers."""

import itertools
import json
import re
import shlex
from pathlib import Path

import pytest

from benchmarks import cocol
from benchmarks.cocol import analysed
from languages.cocol import agreement
from languages.cocol.descent import Parser
from languages.cocol.earley import Earley
from languages.cocol.runtime.scanner import STRAY
from languages.cocol.witnesses import Witnesses
from semantics.runtime.choices import Seeded

CASES = Path(__file__).parent.parent / "cases" / "cocol"


def grammar(productions, scanner=""):
    return f"COMPILER A {scanner}\nPRODUCTIONS {productions}\nEND A."


@pytest.fixture
def check(cli, write):
    return lambda text, *flags: cli("grammar", write("g.atg", text).name, *flags)


@pytest.mark.parametrize("case", sorted(CASES.glob("*.atg")), ids=lambda path: path.stem)
def test_report(cli, case):
    ran, expected = cli("grammar", case, "--json"), case.with_suffix(".json").read_text()
    assert json.loads(ran.out) == json.loads(expected)
    assert ran.status == bool(json.loads(expected)["errors"])


@pytest.mark.parametrize("case", sorted(CASES.glob("*.accept")), ids=lambda path: path.stem)
def test_all_three_parsers_give_each_verdict(case):
    parser = Parser(analysed(case.with_suffix(".atg").read_text()))
    earley, module = Earley(parser.grammar, parser.sets.wildcards), cocol.emitted(parser)
    for suffix, verdict in (".accept", True), (".reject", False):
        for text in case.with_suffix(suffix).read_text().splitlines():
            ours = not parser.parse(text).mistakes, not cocol.emitted_errors(module, text)
            assert (*ours, earley.accepts(text)) == (verdict,) * 3, text


def test_the_page(root, cli, monkeypatch):
    monkeypatch.chdir(root)
    page = (root / "docs/cocol.md").read_text(encoding="utf-8")
    sessions = re.findall(r"```console\n\$ semwb (.*?)\n(.*?)```", page, re.DOTALL)
    assert len(sessions) == 2
    for command, shown in sessions:
        assert cli(*shlex.split(command))[:2] == (0, shown)


def test_last_looks_past_a_nullable_end(check):
    assert '  LAST    "b" "c" "d"\n' in check(grammar('A = "a" "b" B . B = [ "c" ] { "d" } .')).out


def test_a_conflict_is_shown_by_shortest_sentences(check):
    out = check(grammar('A = "p" "p" "p" B | "q" B "r" . B = "x" "y" "y" | "x" [ "z" ] .')).out
    assert "g.atg:2:63: warning: LL(1) conflict in B (Rule 1)" in out
    assert "alternative 1: q • x y y r\n" in out and "alternative 2: q • x r\n" in out


def test_every_witness_is_a_sentence_with_the_conflict_at_its_dot():
    seen = 0
    for number in range(60):
        found = analysed(cocol.random_grammar(Seeded(number)))
        if found.flaws or not found.conflicts:
            continue
        earley, witnesses = Earley(found.grammar, found.sets.wildcards), Witnesses(found.sets)
        for conflict in found.conflicts[:3]:
            shown = witnesses.of(conflict)
            assert shown
            for witness in shown.values():
                assert witness.after.head[0] in conflict.terminals | {STRAY}
                words = [*witness.before.head, *witness.after.head]
                earley.lark.parse(" ".join(earley.terminals[word] for word in words))
                seen += 1
    assert seen > 30


@pytest.mark.parametrize(
    ("host_text", "production"),
    [
        ("#include <stdio.h>\nvoid f(int *p) { (*p)++; }", 'B<int *v> = "b" (. puts(".)"); .) .'),
        ("VAR n : INTEGER; { it's }", "B<VAR v : INTEGER> (. VAR w : CHAR; .) = 'b' (. v := 1 .)."),
        ('String s = "TOKENS"; // TOKENS', 'B<out List<int> v> = "b" (. char c = \'"\'; .) .'),
        ("/* C# */ int n;", 'B<. Dictionary<int, int> v .> = "b" (. s = @"\\"; .) .'),
    ],
)
def test_host_code_in_other_languages_is_skipped(check, host_text, production):
    text = grammar(f"A = B<p->v> . {production}", host_text)
    assert json.loads(check(text, "--json").out)["first"] == {"A": ['"b"'], "B": ['"b"']}
    ran = check(text, "--emit", "python")
    assert ran.status == 0 and "left out" in ran.err


def test_later_spellings(check):
    scanner = "IGNORECASE CHARACTERS l = 'a' .. 'c' . TOKENS w = l { l } . IGNORE '\\t'"
    text = grammar('A = "go" w "\\"" .', scanner)
    assert check(text, "--escapes", "--input", 'GO\taBc"').status == 0
    assert check(text, "--escapes", "--input", 'GO\taBd"').status == 1
    assert check(text).status == 2 and "--escapes" in check(text).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: error: expected 'COMPILER'"),
        (grammar('A = ( "a" .'), "2:23: error: expected ')'"),
        (grammar('A = "a" (. x'), "2:21: error: this '(.' is never closed"),
        (grammar('A = "" .'), "2:17: error: a literal cannot be empty"),
        (grammar("A = t .", 'TOKENS t = [ "a" ] .'), "1:19: error: the token 't' can be empty"),
        (grammar(f"A = {'(' * 5000}"), "error: brackets may be nested at most 100 deep"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_is_not_cocol_is_refused_at_its_place(check, text, message):
    ran = check(text)
    assert ran.status == 2 and message in ran.err


def test_damaged_grammars_get_a_place(tmp_path):
    assert list(cocol.mishandled(80, tmp_path)) == []


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (grammar('A = A "a" | "b" .'), "A is left-recursive"),
        (grammar("A = t .", "TOKENS t"), "t has no structure"),
    ],
)
def test_a_sound_grammar_may_have_no_parser(check, text, reason):
    ran = check(text, "--input", "b")
    assert (check(text).status, ran.status) == (0, 1) and reason in ran.err


@pytest.mark.parametrize(
    ("productions", "text", "columns"),
    [
        ('A = { "a" "b" ";" } .', "a b ; ? a b ; ? a b ;", [7]),
        ('A = SYNC { "a" "b" ";" SYNC } .', "a b ; ? a b ; ? a b ;", [7, 15]),
        ('A = "a" WEAK "b" "c" "d" "e" .', "a ? ? c d ?", [3, 11]),
        ('A = "a" { WEAK "," "a" } "." .', "a a , a , a a .", [3, 13]),
    ],
)
def test_recovery(check, productions, text, columns):
    ran = check(grammar(productions), "--input", text, "--json")
    found = json.loads(ran.out)
    assert (ran.status, found["accepted"], found["tree"]) == (1, False, [])
    assert [each["column"] for each in found["syntax_errors"]] == columns


def test_the_tree_as_json(check, write):
    ran = check(grammar('A = "a" .'), "--input-file", write("text", "a"), "--json")
    tree = [{"depth": 0, "symbol": "A"}, {"depth": 1, "symbol": '"a"', "text": "a"}]
    assert json.loads(ran.out) == {"accepted": True, "syntax_errors": [], "tree": tree}


def test_deep_input():
    parser, text = Parser(analysed(grammar('A = [ "(" A ")" ] .'))), "(" * 5000 + ")" * 5000
    assert not parser.parse(text).mistakes
    assert not cocol.emitted_errors(cocol.emitted(parser), text)


def test_random_ll1_grammars_agree_with_earley():
    for _, parser in itertools.islice(cocol.ll1_grammars("test"), 4):
        found = agreement.compare(parser, 40)
        assert found.differences == [] and found.accepted and found.rejected


def test_the_comparison_sees_the_sentences_that_a_conflict_loses():
    parser = Parser(analysed(grammar('A = "a" "b" | "a" "c" .')))
    assert "a c " in agreement.compare(parser, 40).differences


def test_other_commands_point_to_this_one(cli, write):
    assert "semwb grammar" in cli("check", write("g.atg", "")).err
