import pytest

import semwb
from machines.core import execution
from machines.core.markdown import reference
from machines.secd import SECD, state
from machines.secd.state import shape
from machines.secd.values import EMPTY, Pair, Symbol, list_of
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits


def compiled(text):
    return semwb.compile(semwb.parse(text, "skeme"))


def test_ordinary_code_is_real_instructions_under_guards():
    lines = compiled("(if x (f 1))").listing().splitlines()
    assert [line.partition(": ")[2] for line in lines] == [
        *("SAVE 10011", "LD if", "FORM if (x (f 1))", "LD x", "SEL 10009"),
        *("LD f", "FUN (1)", "LDC 1", "AP 1"),
        *("LDC ()", "RTN", "POP", "STOP"),
    ]


def test_right_guesses_need_no_compiler_at_run_time():
    run = execution.Execution(compiled("(define (f x) (if x `(,x))) (f 1)"), IO(), Limits())
    assert run.run().ending == "normal" and not run.state.cache


def test_a_trace_shows_the_registers():
    steps, _ = semwb.trace(semwb.parse("((lambda (x) x) 7)", "skeme"))
    assert "S = [7]  E = {x=7}  D = [10011]" in [step.state for step in steps]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (1, True),
        (1, 1.0),
        ("a", Symbol("a")),
        (Pair(1, 2), Pair(1, 2)),
        (list_of([list_of([1]), 2]), list_of([list_of([1, 2])])),
        (list_of([2, EMPTY]), list_of([EMPTY, 2])),
    ],
)
def test_only_forms_that_mean_the_same_share_code(a, b):
    assert shape(list_of([a])) == shape(list_of([a])) != shape(list_of([b]))


def test_code_made_at_run_time_does_not_pile_up(monkeypatch):
    monkeypatch.setattr(execution, "MOST_LATE_OPS", 50)
    monkeypatch.setattr(state, "CACHED_SEGMENTS", 10)
    monkeypatch.setattr("machines.core.machine.SLICE", 20)
    code = compiled("(define (f n) (if (= n 300) (print n) (eval (list 'f (+ n 1))))) (f 0)")
    run = execution.Execution(code, IO(), Limits())
    assert run.run().output == "300"
    assert len(run.decoded) <= len(code.ops) + 70 and len(run.state.cache) <= 11


def test_the_table_on_its_page_is_current(root):
    assert reference(SECD) in (root / "docs" / "skeme.md").read_text(encoding="utf-8")
