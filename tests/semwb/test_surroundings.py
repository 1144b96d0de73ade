"""semwb among a user's own files and habits."""

import subprocess
import sys

import pytest
from hypothesis import given, settings

import semwb
from languages.expr import syntax as s
from semwb import registry
from semwb.kit import case
from semwb.testing import EquivalenceSuite, assert_agrees, programs

ADD = "replace rule Add\n  env |- a => {}\n  env |- b => n\n  ---\n  env |- Add(a, b) => {}\n"


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    "own", ["semantics.py", "languages.py", "machines/__init__.py", "proofs/__init__.py"]
)
def test_a_module_that_hides_one_of_ours_is_named(write, tmp_path, own):
    write(own, "")
    write("script.py", 'import semwb\nsemwb.parse("1", "expr")')
    for ran in (python(tmp_path, "script.py"), python(tmp_path, "-m", "semwb", "rules", "expr")):
        assert ran.returncode and "ModuleNotFoundError" not in ran.stderr
        assert f"{tmp_path / own.split('/')[0]} hides semwb's own package" in ran.stderr


def test_workers_that_cannot_start_are_not_blamed_on_a_program(write, tmp_path):
    spawning = "import multiprocessing as m\nget = m.get_context\n"
    spawning += "m.get_context = lambda _=None: get('spawn')\n"
    write("script.py", f'{spawning}import semwb\nprint(semwb.fuzz("expr", 1, jobs=2).verdict)')
    ran = python(tmp_path, "script.py")
    assert ran.stdout == "" and "the worker processes end as soon as they start" in ran.stderr


def test_each_summary_in_the_help_is_whole(cli):
    assert ".in, .out and, after a fault, .exit files." in " ".join(cli("--help").out.split())


class Halves:
    @case(s.Expression, weight=1.5)
    def doubled(self, scope, size):
        return s.Mul(s.Number(2), self.expression(scope, size))


@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(programs(semwb.language("expr").extend("halves", generator=Halves)))
def test_a_weight_may_be_a_fraction(program):
    assert_agrees(program, target="stack")


@pytest.mark.parametrize("weight", [-1, float("nan"), "2"])
def test_a_weight_that_is_no_weight_is_refused(weight):
    with pytest.raises(semwb.Rejected, match="weight"):
        case(s.Expression, weight)


@pytest.mark.parametrize(("stated", "passes"), [("3\r\n", True), ("3\r", True), ("4\r\n", False)])
def test_an_expected_output_may_have_any_line_ends(write, tmp_path, stated, passes):
    class Suite(EquivalenceSuite):
        language = semwb.language("expr").extend("mine", examples=tmp_path)

    write("a.out", stated)
    if passes:
        assert Suite().test_example(write("a.expr", "1 + 2")) is None
    else:
        with pytest.raises(pytest.fail.Exception):
            Suite().test_example(write("a.expr", "1 + 2"))


@pytest.mark.parametrize(
    ("pattern", "term", "said"),
    [
        ("true", "n", "'true' is a variable here"),
        ("none", "n", "'none' is a variable here"),
        ("m", "sum", "'sum' is not bound"),
        ("m", "bounded(max + n)", "'max' is not bound"),
        ("m", "input[0]", "'input' is not bound"),
    ],
)
def test_a_likely_slip_in_a_rule_gets_a_warning(cli, write, pattern, term, said):
    ran = cli("check", write("a.rules", ADD.format(pattern, term)), "--lang", "expr")
    assert ran.status == 0 and ran.err.count(f"warning: {said}") == 1 and "a.rules:" in ran.err


@pytest.mark.filterwarnings("error")
def test_builtins_that_are_used_as_such_get_none():
    term = "sum(map(abs, [m, n])) if isinstance(m, int | list) and type(n) is not dict else 0"
    assert semwb.language("expr").extend("fine", rules=ADD.format("m", term)).validate()
    for name in registry.BUNDLED:
        assert semwb.language(name).extend("afresh").validate()
