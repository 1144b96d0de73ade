import sys

import pytest

from semantics.rules.abbreviation import Display
from semantics.rules.derivation import Recorder
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Ending


def rule(name, *lines):
    return "\n".join([f"rule {name}", *lines[:-1], "---", lines[-1], ""])


def test_shared_premises_run_once_even_under_other_names(toy):
    rules = rule("Yes", "env |- a => x", "env |- b => True", "env |- Pair(a, b) => 'yes'")
    rules += rule("No", "e |- p => _", "e |- q => False", "e |- Pair(p, q) => 'no'")
    outcome, value = toy.derive(rules, toy.Pair(toy.Say(1), toy.Say(False)))
    assert (outcome.output, value) == ("1False", "no")


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0, "zero"),
        (False, "false"),
        (0.0, "real"),
        ("0", "text"),
        (None, "none"),
        (True, "other"),
        (1, "other"),
    ],
)
def test_literals_match_by_type_and_value(toy, value, expected):
    patterns = {"zero": "0", "false": "False", "real": "0.0", "text": "'0'", "none": "None"}
    rules = "".join(rule(name, f"{pattern} ~> '{name}'") for name, pattern in patterns.items())
    rules += rule("Other", "otherwise", "_ ~> 'other'")
    assert toy.value(rules, value, judgment="count") == expected


@pytest.mark.parametrize(
    ("pattern", "result", "subject", "expected"),
    [
        ("int(n)", "n", 3, 3),
        ("int(n)", "n", True, "no"),
        ("[a, *middle, z]", "(a, middle, z)", [1, 2, 3, 4], (1, [2, 3], 4)),
        ("[a, *middle, z]", "a", (1,), "no"),
        ("a, b", "b", (1, 2), 2),
        ("[]", "'empty'", "", "no"),
        ("1 | 2 as n", "n", 2, 2),
        ("[0, x] | [x, 0]", "x", [7, 0], 7),
        ("[0, x] | [x, 0]", "x", [0, 8], 8),
        ("{'k': [v]}", "v", {"k": [5]}, 5),
        ("{'k': v}", "v", {}, "no"),
        ("-1", "'minus'", -1, "minus"),
        ("xs", "[x * 2 for x in xs if x]", [0, 1], [2]),
        ("xs", "(lambda xs: xs + 1)(len(xs))", [0, 1], 3),
        ("n", "f'{n} => #'", 1, "1 => #"),
        ("type", "type + 1", 1, 2),
    ],
)
def test_patterns_and_terms(toy, pattern, result, subject, expected):
    rules = rule("It", f"{pattern} ~> {result}") + rule("No", "otherwise", "_ ~> 'no'")
    assert toy.value(rules, subject, judgment="count") == expected


def test_keyword_patterns_and_sorts(toy):
    rules = rule("It", "Pair(right=Term() as t) ~> t")
    assert toy.value(rules, toy.Pair(toy.Lit(1), toy.Say(2)), judgment="count") == toy.Say(2)


def test_a_variable_keeps_the_value_that_it_matched(toy):
    rules = rule("It", "where Box(old) = box", "do box.value = 2", "box ~> old")
    assert toy.value(rules, toy.Box(1), judgment="count") == 1


def test_otherwise_applies_when_a_sibling_fails_later(toy):
    rules = rule("First", "env |- a => 1", "env |- b => 2", "env |- Pair(a, b) => 'first'")
    rules += rule("Rest", "env |- a => _", "otherwise", "env |- Pair(a, b) => 'rest'")
    outcome, value = toy.derive(rules, toy.Pair(toy.Say(1), toy.Say(3)))
    assert (outcome.output, value) == ("13", "rest")


def test_otherwise_goes_last_wherever_it_is_written(toy):
    rules = rule("Any", "otherwise", "_ ~> 'any'")
    rules += rule("Boxed", "otherwise", "Box(_) ~> 'box'") + rule("Zero", "Box(0) ~> 'zero'")
    results = [
        toy.value(rules, subject, judgment="count") for subject in (toy.Box(0), toy.Box(1), 5)
    ]
    assert results == ["zero", "box", "any"]


def test_an_opposite_test_is_not_asked_after_effects(toy):
    rules = rule("A", "where b.value == 0", "do b.value = 1", "where False", "b ~> 'a'")
    rules += rule("B", "where b.value != 0", "b ~> 'b'")
    assert toy.derive(rules, toy.Box(0), judgment="count")[0].kind == "no rule applies"


def test_for_collects_in_order(toy):
    rules = rule("Many", "for e in es: env |- e => *vs", "env |- Many(es) => vs")
    outcome, value = toy.derive(rules, toy.Many((toy.Say(1), toy.Say(2))))
    assert (outcome.output, value) == ("12", [1, 2])


def test_for_fails_at_the_first_item_that_does_not_match(toy):
    rules = rule("All", "for e in es: env |- e => True", "env |- Many(es) => 'all'")
    rules += rule("Not-All", "otherwise", "env |- Many(es) => 'not all'")
    outcome, value = toy.derive(rules, toy.Many((toy.Say(True), toy.Say(0), toy.Say(True))))
    assert (outcome.output, value) == ("True0", "not all")


CATCH = rule("Ends", "env |- a => v", "env |- Pair(a, b) => v") + rule(
    "Catches",
    "env |- a => raises Jump(l)",
    "where l == 'mine'",
    "env |- b => v",
    "env |- Pair(a, b) => v",
)


def test_a_rule_takes_an_abrupt_outcome(toy):
    assert toy.value(CATCH, toy.Pair(toy.Throw("mine"), toy.Lit(2))) == 2


def test_an_abrupt_outcome_passes_up_when_a_later_condition_fails(toy):
    rules = CATCH + rule("Else", "otherwise", "env |- Pair(a, b) => 'swallowed'")
    outcome, _ = toy.derive(rules, toy.Pair(toy.Throw("other"), toy.Lit(2)))
    assert outcome.ending is Ending.DEFECT
    assert "nothing takes the abrupt outcome Jump('other')" in outcome.detail


def test_no_rule_takes_undefined_behaviour(toy):
    rules = rule("Loop", "env |- Loop(a, b) => raises Undefined('unset')")
    rules += rule("All", "env |- a => raises _", "env |- Pair(a, b) => 'caught'")
    outcome, _ = toy.derive(rules, toy.Pair(toy.Loop(None, None), None))
    assert outcome.summary == "undefined: unset"


def test_or_raise(toy):
    rules = rule(
        "It",
        "where Box(n) = b  or raise Fault('type')",
        "where n > 0 or n < -5  or raise Fault('range')",
        "b ~> n",
    )
    endings = [
        toy.derive(rules, b, judgment="count")[0].summary for b in (1, toy.Box(0), toy.Box(-9))
    ]
    assert endings == ["fault: type", "fault: range", "ended normally"]


@pytest.mark.parametrize("inner", ["Say", "Throw"])
def test_finally_happens_last_however_the_rule_ends(toy, inner):
    rules = rule("It", "finally io.write('!')", "env |- a => v", "env |- Pair(a, b) => v")
    outcome, _ = toy.derive(rules, toy.Pair(getattr(toy, inner)("x"), None))
    assert outcome.output == ("x!" if inner == "Say" else "!")


def test_state_is_fresh_for_each_run(toy):
    rules = toy.load(
        "state store = []\nstate alias = store\n"
        + rule("It", "do store.append(n)", "n ~> list(alias)")
    )
    assert [toy.value(rules, n, judgment="count") for n in (1, 2)] == [[1], [2]]


def test_premises_may_span_lines_and_hold_comments_and_odd_spaces(toy):
    rules = rule("It", "where m\u00a0= max(n,  # the least\n   10)", "n~>m")
    assert toy.value(rules, 3, judgment="count") == 10


PING_PONG = (
    "judgment pong  number pongs value\n"
    + rule("Stop", "0 ~> 'stopped'")
    + rule("Ping", "where n != 0", "n pongs v", "n ~> v")
    + rule("Pong", "n - 1 ~> v", "n pongs v")
)
SUM = rule("Zero", "0 ~> 0") + rule("More", "where n != 0", "n - 1 ~> s", "n ~> s + n")


def test_tail_calls_across_judgments_take_no_depth(toy):
    assert toy.value(PING_PONG, 100_000, judgment="count", depth=5) == "stopped"


def test_other_recursion_goes_deep_and_leaves_python_as_it_was(toy):
    usual = sys.getrecursionlimit()
    assert toy.value(SUM, 300_000, judgment="count") == 300_000 * 300_001 // 2
    assert sys.getrecursionlimit() == usual


def test_a_closure_keeps_its_own_round_of_a_loop(toy):
    rules = rule(
        "Again",
        "where n < 3",
        "(n + 1, [*fs, lambda: n]) |- Loop(a, b) => v",
        "(n, fs) |- Loop(a, b) => v",
    )
    rules += rule("Stop", "where n >= 3", "(n, fs) |- Loop(a, b) => [f() for f in fs]")
    assert toy.value(rules, toy.Loop(None, None), env=(0, [])) == [0, 1, 2]


def test_a_repeated_subject_is_the_same_node(toy):
    rules = rule("Again", "False |- Loop(a, b) => v", "True |- Loop(a, b) => v")
    rules += rule("Stop", "False |- Loop() as loop => loop")
    loop = toy.Loop(None, None)
    assert toy.value(rules, loop, env=True) is loop


@pytest.mark.parametrize(
    "limits", [{"steps": n} for n in (1, 7, 40, 41, 42)] + [{"depth": n} for n in (1, 9, 20, 21)]
)
@pytest.mark.parametrize("text", [PING_PONG, SUM])
def test_limits_fall_at_the_same_point_in_every_compilation(toy, text, limits):
    rules = toy.load(text)
    observers = [None, set(), Recorder(rules.judgments, Display(), 10, IO())]
    runs = [toy.derive(rules, 20, judgment="count", observer=o, **limits) for o in observers]
    assert runs[0] == runs[1] == runs[2]


def test_a_step_is_one_judgment(toy):
    assert toy.derive(SUM, 20, judgment="count", steps=21)[0].summary == "ended normally"
    assert toy.derive(SUM, 20, judgment="count", steps=20)[0].summary == "limit: steps"
    assert toy.derive(SUM, 20, judgment="count", depth=19)[0].summary == "limit: depth"


def test_coverage_names_only_the_rules_that_applied(toy):
    used = set()
    toy.derive(CATCH, toy.Pair(toy.Throw("mine"), toy.Lit(2)), observer=used)
    assert used == {"Throw", "Catches", "Lit"}


def test_a_derivation_shows_abrupt_premises(toy):
    rules = toy.load(CATCH)
    recorder = Recorder(rules.judgments, Display(), 100, IO())
    toy.derive(rules, toy.Pair(toy.Throw("mine"), toy.Lit(2)), observer=recorder)
    shown = [(d.rule, d.result, d.size) for d in recorder.derivation().walk()]
    assert shown == [("Catches", "2", 3), ("Throw", "raises Jump('mine')", 1), ("Lit", "2", 1)]


def test_a_long_derivation_is_recorded_in_little_space(toy):
    rules = toy.load(PING_PONG)
    recorder, heights = Recorder(rules.judgments, Display(), 10, IO()), []
    enter = recorder.enter
    recorder.enter = lambda *goal: (heights.append(recorder.height), enter(*goal))
    toy.derive(rules, 5000, judgment="count", observer=recorder)
    root = recorder.derivation()
    assert (root.size, root.result, len(list(root.walk()))) == (10_001, "'stopped'", 10)
    assert max(heights) <= 12


def test_when_stuck_each_rule_is_shown_with_the_premise_that_failed(toy):
    rules = rule("True", "env |- a => True", "env |- Pair(a, b) => 1")
    rules += rule("Small", "env |- a => int(n)", "where n < 3", "env |- Pair(a, b) => 2")
    rules += rule("Jumps", "env |- a => raises Jump(_)", "env |- Pair(a, b) => 3")
    outcome, _ = toy.derive(rules, toy.Pair(toy.Lit(5), None), env={"x": 1})
    assert outcome.kind == "no rule applies"
    assert outcome.detail.splitlines() == [
        "{x: 1} |- Pair(Lit(5), None) => ?",
        "  rule True: this premise gave 5",
        "    toy.rules:5:  env |- a => True",
        "  rule Small: this side condition is false",
        "    toy.rules:10:  where n < 3",
        "    with n = 5",
        "  rule Jumps: this premise raised nothing, and gave 5",
        "    toy.rules:14:  env |- a => raises Jump(_)",
    ]


def test_when_stuck_without_any_rule(toy):
    assert "judgment eval has no rule for Many" in toy.derive("", toy.Many(()))[0].detail


def test_an_exception_in_a_primitive_shows_the_stack_of_rules(toy):
    rules = rule("Outer", "env |- a => v", "env |- Pair(a, b) => [v]")
    rules += rule("Inner", "where v = explode(0)", "env |- Many(es) => v")
    outcome, _ = toy.derive(rules, toy.Pair(toy.Many(()), None))
    first, *stack = outcome.detail.splitlines()
    assert first.startswith("ZeroDivisionError") and "in explode" in first
    assert stack == [
        "  in rule Inner, on Many(())",
        "    toy.rules:9:  where v = explode(0)",
        "  in rule Outer, on Pair(Many(()), None)",
        "    toy.rules:5:  env |- a => v",
    ]
