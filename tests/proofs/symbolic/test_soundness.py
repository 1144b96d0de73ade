"""Wrong definitions that must never be proved, and right ones that must never be accused."""

import contextlib
import copy
import decimal
import fractions
import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import semwb
from semantics.runtime.io import IO, integers
from semantics.text.diagnostics import Rejected, error
from semwb.kit import Fault, instruction

RARE = 987654321
INCREMENT = "in/out x; x := x + 1."


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


def prove(source, base="epl", **parts):
    language = semwb.language(base).extend("planted", **parts)
    return semwb.prove(semwb.parse(source, language, free=True), bound=8)


def adding(function, mnemonic="ADD"):
    return instruction("a b -- c", mnemonic=mnemonic)(lambda m, a, b: function(m, a, b))


def rule_for_add(result, name="Add"):
    return f"""replace rule {name}
      env |- a => m
      env |- b => n
      ---
      env |- Add(a, b) => {result}"""


# Each asks whether z is RARE in a way that a symbolic integer cannot answer. No sample finds RARE.


def by_bare_except(z):
    try:
        return z / 1 == RARE
    except:  # noqa: E722
        return False


def by_finally(z):
    found = False
    try:
        found = z ^ RARE == 0
    finally:
        return found  # noqa: B012


def by_suppress(z):
    with contextlib.suppress(BaseException):
        return float(z) == RARE
    return False


def catching(question):
    def is_rare(z):
        try:
            return question(z)
        except Exception:
            return False

    return is_rare


TESTS = [
    by_bare_except,
    by_finally,
    by_suppress,
    catching(lambda z: round(z) == RARE),
    catching(lambda z: decimal.Decimal(z) == RARE),
    catching(lambda z: fractions.Fraction(z, 1) == RARE),
    catching(lambda z: json.dumps(z) == str(RARE)),
    catching(lambda z: pow(z, 1, 2**40) == RARE),
    catching(lambda z: z.to_bytes(4) == RARE.to_bytes(4)),
    lambda z: getattr(z, "numerator", None) == RARE,
    lambda z: z == complex(RARE),
]


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("place", ["instruction", "primitive", "clause"])
def test_a_caught_exception_is_never_proved(test, place):
    def is_rare(z):
        return test(z)

    class Clause:
        def Number(self, e, scope):
            self.emit("SCstI", 0 if is_rare(e.value) else e.value)

    assert is_rare(RARE)
    if place == "instruction":
        add = adding(lambda m, a, b: 0 if is_rare(a) else a + b)
        proof = prove(INCREMENT, instructions=[add])
    elif place == "primitive":
        rules = rule_for_add("0 if is_rare(m) else m + n")
        proof = prove(INCREMENT, rules=rules, domains=[is_rare])
    else:
        proof = prove("x + 1", "expr", compiler={"stack": Clause})
    assert proof.result == "unknown"


def test_a_caught_exception_makes_no_summary():
    from proofs.symbolic.paths import Budget
    from proofs.symbolic.summaries import Summaries

    summaries = Summaries(Budget(8, 10, 60))
    assert summaries.summary(lambda z: z if z > 0 else -z, (None,))
    assert not summaries.summary(lambda z: z if by_bare_except(z) or z > 0 else -z, (None,))


def test_a_definition_may_catch_its_own_exceptions():
    def add(m, a, b):
        try:
            return copy.deepcopy([a])[0] + b + 0 * (1 // b)
        except ZeroDivisionError:
            return a

    assert prove("in/out x, y; x := x + y.", instructions=[adding(add)]).proved


@pytest.mark.parametrize("is_wrong", [lambda z: z == -1, lambda z: z > 2**53, lambda z: z < -1000])
def test_the_guard_tries_several_inputs(is_wrong):
    def add(m, a, b):
        is_real = not hasattr(a, "term")
        return 0 - b if is_real and is_wrong(a) else a + b

    proof = prove(INCREMENT, instructions=[adding(add)])
    assert is_wrong(proof.values["x"])


HUNDRED, kind_of = 100, type


def in_a_thread(m, a):
    with contextlib.suppress(BaseException), ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: a == RARE).result()


@pytest.mark.parametrize(
    "is_rare",
    [
        lambda m, a: a is HUNDRED,
        lambda m, a: kind_of(a) is int and a == RARE,
        lambda m, a: sys.stdin.read() == "rare",
        lambda m, a: m.io.schedule.choices.integer() == RARE,
        in_a_thread,
    ],
)
def test_what_no_symbolic_integer_is_asked_is_never_proved(is_rare):
    add = adding(lambda m, a, b: 0 if is_rare(m, a) else a + b)
    assert not prove(INCREMENT, instructions=[add]).proved


READERS = ["integers", "peek", "read", "rest"]


def test_each_method_of_io_is_known_to_the_prover():
    """A new way to read must cut the path in `SymbolicIO`, and be added to READERS."""
    public = {name for name in vars(IO) if not name.startswith("_")}
    writers = {"write", "write_byte", "remark"}
    assert public == {*READERS, *writers, "printed", "output", "consumed", "begin_results"}


@pytest.mark.parametrize("method", READERS)
@pytest.mark.parametrize("source", ["1 + 2", "x + 2"])
@pytest.mark.parametrize("side", ["rules", "machine"])
def test_an_input_that_is_not_symbolic_is_never_proved(method, source, side):
    def amount(io):
        with contextlib.suppress(BaseException):
            return len(getattr(io, method)())
        return 0

    if side == "rules":
        proof = prove(source, "expr", rules=rule_for_add("m + n + amount(io)"), domains=[amount])
    else:
        add = adding(lambda m, a, b: a + b + amount(m.io), "SAdd")
        proof = prove(source, "expr", instructions=[add], targets=ONLY_STACK)
    assert proof.result == "unknown" and "reads" in next(iter(proof.unknown))


ONLY_STACK = {"indexed": None, "rpn": None, "postscript": None}


@pytest.mark.parametrize("edges", [[""], ["1 2\n"]])
def test_an_input_of_any_length_is_never_proved(edges):
    class Some:
        def request(self, program):
            return "some integers"

        def edges(self, program):
            return edges

    proof = prove(
        "1 + 2",
        "expr",
        rules=rule_for_add("sum(io.integers())"),
        instructions=[adding(lambda m, a, b: sum(m.io.integers()[:2]), "SAdd")],
        inputs=Some,
        targets=ONLY_STACK,
    )
    assert proof.result in ("unknown", "bounded")


def test_the_length_of_a_printed_numeral_is_not_known():
    def add(m, a, b):
        m.io.write(str(a))
        return m.io.printed

    assert not prove(INCREMENT, instructions=[adding(add)]).paths


def by_integers(text):
    return all(0 <= z < 100 for z in integers(text))


def by_unpacking(text):
    [z] = integers(text)
    return 0 <= z < 100


def by_text(text):
    return all(word.isdigit() and len(word) < 3 for word in text.split())


def accepting(is_valid):
    class Checked:
        def check(self, program, text):
            if not is_valid(text):
                raise error("an input must have one or two digits")

    return Checked


@pytest.mark.parametrize(
    ("is_valid", "result"),
    [(by_integers, "proved"), (by_unpacking, "proved"), (by_text, "bounded")],
)
def test_a_rejected_input_is_no_counterexample(is_valid, result):
    add = adding(lambda m, a, b: a + b if 0 <= a < 100 else 0)
    proof = prove(INCREMENT, instructions=[add], inputs=accepting(is_valid))
    assert (proof.result, proof.restricted) == (result, result == "proved")


@pytest.mark.parametrize("is_valid", [by_integers, by_text])
def test_an_accepted_input_is_still_a_counterexample(is_valid):
    add = adding(lambda m, a, b: a + b if 0 <= a < 99 else 0)
    proof = prove(INCREMENT, instructions=[add], inputs=accepting(is_valid))
    assert proof.values == {"x": 99} or (is_valid is by_text and proof.result == "bounded")


def test_a_check_that_catches_the_exception_leaves_nothing_out():
    def is_valid(text):
        [z] = integers(text)
        try:
            return z < 100 or z / 1 == RARE
        except:  # noqa: E722
            return False

    add = adding(lambda m, a, b: 0 if a == RARE else a + b)
    assert prove(INCREMENT, instructions=[add], inputs=accepting(is_valid)).values == {"x": RARE}


def test_a_proof_about_no_input_is_none():
    assert not prove(INCREMENT, inputs=accepting(lambda text: False)).proved


def test_a_crash_of_the_check_is_reported():
    with pytest.raises(Rejected, match="KeyError"):
        prove(INCREMENT, inputs=accepting(lambda text: {}["oops"]))


def test_a_constant_that_the_static_rules_reject_is_no_counterexample():
    class Bytes:
        def Number(self, e, scope):
            if not 0 <= e.value < 256:
                self.error(e, "a constant must fit in a byte")

    class Wrapping:
        def Number(self, e, scope):
            self.emit("SCstI", e.value % 256)

    proof = prove("x + 1", "expr", checker=Bytes, compiler={"stack": Wrapping})
    assert proof.proved and proof.restricted


def test_a_restricted_proof_says_so(cli, write):
    write(
        "naturals.py",
        """import semwb
from semantics.runtime.io import integers
from semantics.text.diagnostics import error
class Naturals:
    def check(self, program, text):
        super().check(program, text)
        if (least := min(integers(text))) < 0:
            raise error(f"{least} is negative")
language = semwb.language("epl").extend("naturals", inputs=Naturals)""",
    )
    ran = cli("prove", write("p.epl", INCREMENT), "--lang", "naturals.py")
    assert ran.status == 0 and "for all integers x that the language accepts" in ran.out
    assert "accepts" not in cli("prove", "p.epl").out


def test_a_fault_on_both_sides_does_not_hide_a_caught_exception():
    def divided(m, n, rounding):
        try:
            return rounding(m / n)
        except:  # noqa: E722
            raise Fault("division by zero") from None

    proof = prove(
        "in/out x, y; x := x + y.",
        rules=rule_for_add("divided(m, n, int)"),
        domains=[divided],
        instructions=[adding(lambda m, a, b: divided(a, b, round))],
    )
    assert proof.result == "counterexample"
