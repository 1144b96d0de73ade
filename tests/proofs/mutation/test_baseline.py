"""Skipping what a mutant cannot change must leave its result just as it is."""

import collections
import weakref

import pytest

import semwb
from machines.am.state import AMState
from machines.core.execution import Execution
from proofs.comparison.harness import Contest
from proofs.mutation.baseline import Side, image_of
from proofs.mutation.score import Hunt
from semantics.definition.language import Language


class Thorough(Hunt):
    """Does every stage of every program again."""

    def __init__(self, hunt):
        vars(self).update(vars(hunt))

    def sites(self, mutant):
        return None


def hunt_of(language, programs):
    return Hunt(Contest.of(language).with_optimiser(), 0, programs)


def chosen(hunt, *words):
    found = [i for i, mutant in enumerate(hunt.mutants) if mutant.name.startswith(words)]
    assert found
    return found


@pytest.fixture(scope="module")
def hunt():
    return hunt_of(semwb.language("epl"), 12)


@pytest.fixture
def counts(monkeypatch):
    counted = collections.Counter()

    def count(cls, name):
        def run(*arguments, real=cls.run):
            counted[name] += 1
            return real(*arguments)

        monkeypatch.setattr(cls, "run", run)

    count(Language, "rules")
    count(Execution, "machine")
    return counted


def test_the_results_are_those_of_running_everything(hunt):
    some = chosen(hunt, "rule If-", "quotient", "EplCompiler.Neg", "EplCompiler.Div", "LE:", "DIV")
    results = list(map(hunt, some))
    assert results == list(map(Thorough(hunt), some))
    assert {result.fate for result in results} == {"killed", "crashed", "survived"}


def test_so_are_those_of_programs_with_processes():
    hunt = hunt_of(semwb.language("clang"), 4)
    some = chosen(hunt, "Final.fork: base", "rule Signal-Counts: 1", "ClangCompiler.Cobegin: 'F")
    results = list(map(hunt, some))
    assert results == list(map(Thorough(hunt), some))
    assert any(result.fate == "killed" for result in results)


def test_a_rule_is_reached_where_it_fails_and_a_sibling_applies(hunt):
    true, false, other = [
        hunt.sites(hunt.mutants[chosen(hunt, f"rule {name}:")[0]])
        for name in ("If-True", "If-False", "While-True")
    ]
    assert true == false and true.isdisjoint(other)


def test_only_the_programs_and_the_side_that_a_mutant_reaches_are_run(hunt, counts):
    [index] = chosen(hunt, "rule Mul: a, b -> b, a")
    sites = hunt.sites(hunt.mutants[index])
    reaching = sum(not sites.isdisjoint(case.deriving) for case in hunt.cases)
    assert hunt(index).fate == "survived"
    assert 0 < reaching < len(hunt.cases) and counts["rules"] == reaching > counts["machine"]


def test_code_that_a_mutant_leaves_the_same_is_not_run_again(epl, counts):
    class Idle:
        def Program(self, p, scope):
            self.unused = 1
            super().Program(p, scope)

    hunt = hunt_of(epl.extend("idle", compiler=Idle), 3)
    counts.clear()
    [result] = [hunt(i) for i, m in enumerate(hunt.mutants) if "Idle.Program: 1 -> 2" in m.name]
    assert result.fate == "survived" and not counts


LAST = {}


def zero():
    return 0


class Forgetful:
    """Only the first of every five programs asks for a zero, and the others use that one."""

    def Program(self, p, scope):
        LAST["count"] = LAST.get("count", 0) + 1
        if LAST["count"] % 5 == 1:
            LAST["zero"] = zero()
        super().Program(p, scope)

    def Neg(self, a, frame):
        self.emit("LIT", LAST["zero"])
        self.compile(a.operand, frame)
        self.emit("SUB")


def test_a_mutant_behind_a_cache_is_tried_on_every_program(epl):
    hunt = hunt_of(epl.extend("forgetful", compiler=Forgetful), 10)
    [index] = chosen(hunt, "zero: 0 -> 1")
    assert hunt.sites(hunt.mutants[index]) is None and hunt(index).fate == "killed"


STARTS = weakref.WeakKeyDictionary()


class Preloading(AMState):
    def __init__(self, code, io):
        super().__init__(code, io)
        if code not in STARTS:
            STARTS[code] = zero()
        self.pc += 2 * STARTS[code]


def test_what_a_machine_keeps_for_some_code_does_not_hide_a_mutant(epl):
    class Compiler(epl.target()):
        machine = epl.target().machine.extend(state=Preloading)

    hunt = hunt_of(epl.extend("preloading", targets={"am": Compiler}), 3)
    [index] = chosen(hunt, "zero: 0 -> 1")
    assert hunt(index).fate != "survived"


def test_a_change_in_a_closure_is_reached_where_the_closure_is_made(epl):
    class Closing:
        def Program(self, p, scope):
            def zero():
                return 0

            self.zero = zero
            super().Program(p, scope)

    hunt = hunt_of(epl.extend("closing", compiler=Closing), 1)
    [mutant] = [m for m in hunt.mutants if m.name.endswith("Closing.Program: 0 -> 1")]
    assert hunt.sites(mutant) <= hunt.cases[0].sides[0].compiling


def test_code_is_the_same_only_if_no_run_could_tell_it_apart(epl):
    code = semwb.compile(semwb.parse("in/out x; x := 1.", epl))

    def holding(data):
        return type(code)(code.machine, code.ops, data)

    def side(data):
        return Side(None, holding(data), image_of(holding(data)))

    assert side([1]).has_code(holding([1]))
    assert not side([1]).has_code(holding([True]))
    assert not side(object()).has_code(holding(object()))
    spoiled = side([1])
    spoiled.code.data.append(2)
    assert not spoiled.has_code(spoiled.code)
