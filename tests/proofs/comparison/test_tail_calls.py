import semwb

LOOP = "(define (go n) (if (< n 1) 0 (go (- n 1)))) (write (go 500))"
RECURSION = "(define (go n) (if (< n 1) 0 (+ 1 (go (- n 1))))) (write (go 500))"


def test_a_machine_that_stacks_tail_calls_breaks_its_promise(root):
    report = semwb.diff(semwb.parse(LOOP, root / "benchmarks/bugs/known/skeme-no-tail-calls"))
    assert report.verdict == "differ" and "space for tail calls" in semwb.describe(report)


def test_depth_that_the_rules_need_too_is_no_difference():
    assert [semwb.diff(semwb.parse(p, "skeme")).verdict for p in (LOOP, RECURSION)] == ["agree"] * 2


def test_a_compiler_that_makes_no_promise_is_not_held_to_one(root):
    class Modest:
        proper_tail_calls = False

    stacking = semwb.language(root / "benchmarks/bugs/known/skeme-no-tail-calls")
    assert semwb.diff(semwb.parse(LOOP, stacking.extend("m", compiler=Modest))).verdict == "agree"
