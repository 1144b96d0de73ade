"""The faster tier against the loop: the same output, ending, place and count of steps."""

import builtins
import tracemalloc
from pathlib import Path

import pytest

import semwb
from machines.core.execution import Execution
from machines.core.jit import blocks
from machines.core.jit.execution import TieredExecution
from proofs.comparison.generated import numbered
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semwb import api, registry
from semwb.kit import INTEGER, Fault, Halt, State, instruction

CASES = Path(__file__).parents[2] / "cases"
CODE = [path for path in sorted(CASES.glob("*/*")) if path.suffix in (".am", ".stk", ".k", ".ps")]
CODE = [path for path in CODE if not path.name.startswith("reject")]
LOOP = "in/out n; proc P; n := n - 1; while n > 0 do P(); n := 1 / n."


def same(code, text="", steps=20_000, hot=1):
    """The number of instructions that were compiled."""
    expected = Execution(code, IO(text), Limits(steps)).run()
    tiered = TieredExecution(code, IO(text), Limits(steps), hot)
    assert tiered.run() == expected
    return sum(place.length for place in tiered.places.values())


@pytest.mark.parametrize("path", CODE, ids=lambda path: path.name)
def test_hand_written_code(path):
    given = path.with_suffix(".in")
    same(semwb.load_code(path), given.read_text() if given.exists() else "", hot=2)


@pytest.mark.parametrize("name", registry.BUNDLED)
def test_generated_programs(name):
    language, compiled = semwb.language(name), 0
    for number in range(1, 5):
        program = numbered(language, 9, number)
        target = list(language.targets)[number % len(language.targets)]
        code = semwb.compile(program, target=target, optimize=number > 2)
        hot = 1 if name in ("expr", "calc", "oneaddr") else 2  # these have no loops
        compiled += same(code, program.input, steps=600, hot=hot)
    assert bool(compiled) == (name != "clang-8bit")  # whose code may change itself


def test_every_limit_falls_on_the_same_instruction():
    code = semwb.compile(semwb.parse(LOOP, "epl"))
    assert all(same(code, "5", steps) for steps in range(2, 70))


def test_a_fault_in_a_hot_block_is_placed_and_counted():
    code = semwb.compile(semwb.parse("in/out n, x; while true do [x := 9 / n; n := n - 1].", "epl"))
    assert same(code, "30000 0", steps=10**6, hot=300)


def test_a_compiled_loop_takes_constant_space():
    def peak(rounds):
        tracemalloc.start()
        semwb.run(program, str(rounds), on="machine")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    program = semwb.parse(LOOP, "epl")
    peak(1000)
    assert peak(20_000) < peak(1000) + 50_000


def test_the_memory_runs_out_at_the_same_step():
    program = semwb.parse("in/out x; proc P; P(); P().", "epl")
    slow, fast = [semwb.run(program, "0", on="machine", memory=1000, jit=j) for j in (False, True)]
    assert slow == fast and fast.kind == "memory"


COUNT = 0


def count():
    global COUNT
    COUNT += 1
    return COUNT


def stop(z):
    if z > 40:
        raise Halt


def swapped(a, b):
    a, b = b, a
    return a - b


class Helper:
    def __init__(self, m):
        self.m = m

    def bump(self):
        self.m.total += 100


class Odd(State):
    def __init__(self, code, io):
        super().__init__(code, io)
        self.total, self.alias, self.helper = 0, self.stack, Helper(self)
        self.services = {"add": self.add}

    def banner(self):
        return len("""a
        b""")

    @property
    def depth(self):
        return len(self.stack) + self.total

    def add(self, z):
        self.total += z
        return self.total

    def finish(self):
        self.io.write(f"{self.total} {self.stack} {self.pc}")


def order(m, k, z):
    return m.total + m.add(k) * m.total - m.add(z % 3)


def lazy(m, k, z):
    return (z % 2 and m.add(1)) or (m.add(2) if z % 3 else k)


def rounds(m, k, z):
    total = 0
    for i in range(k):
        total += i
    for i in range(z % 4):
        if i:
            total = swapped(total, i)
    while k > -9:
        k -= 1
    return total + k


def early(m, k, z):
    if z % 2:
        if z % 3:
            return 1
        z = 5
    return z + 1


def aliased(m, k, z):
    return len(m.alias) + m.depth


def indirect(m, k, z):
    m.total += 1
    m.helper.bump()
    m.total *= 2
    return z


def halting(m, k, z):
    m.total += 3
    stop(m.total)
    return z


def faulting(m, k, z):
    if m.add(1) > 9:
        raise Fault("late", f"{m.stack} {m.pc} {m.depth}")
    return z


def reads_a_global(m, k, z):
    return count() - COUNT + sum(i for i in range(z % 3))


def rebinds(m, k, z):
    return count() - COUNT + z


def by_table(m, k, z):
    m.total += 1
    m.services["add"](m.total)
    return m.total % 7


def long_string(m, k, z):
    return m.banner()


def in_place(m, k, z):
    stack = m.stack
    stack += [k]
    return m.pop() + z


@pytest.mark.parametrize(
    "behaviour",
    [
        order,
        lazy,
        rounds,
        early,
        aliased,
        indirect,
        halting,
        faulting,
        reads_a_global,
        rebinds,
        in_place,
        by_table,
        long_string,
        lambda m, k, z: z + k,
    ],
)
@pytest.mark.parametrize("is_inlined", [False, True])
def test_a_users_instruction(write, monkeypatch, behaviour, is_inlined):
    """A user's code is only called. Taken for bundled code, it tries the inliner."""
    if is_inlined and behaviour not in (rebinds, by_table):
        monkeypatch.setattr("machines.core.jit.inlining.is_bundled", lambda thing: True)
    odd = instruction("z -- z", mnemonic="ODD", operands={"k": INTEGER})(behaviour)
    machine = registry.machine("am").extend([odd], state=Odd)
    listing = "LIT 7; LIT 1; LIT 1; ODD 3; ADD; ODD 8; LIT 5; ADD; ADD; LIT 1; LIT 1; JFALSE 0"
    source = api.read_source(write("p.am", f"{listing}; LIT 1; ODD 0; LIT 0; JFALSE 3"))
    code = machine.listing.read(source, machine)
    limited = Execution(code, IO(), Limits(150))
    tiered = TieredExecution(code, IO(), Limits(150), hot=1)
    assert (limited.run(), limited.state.total) == (tiered.run(), tiered.state.total)
    assert limited.state.stack == tiered.state.stack


def test_code_that_changes_itself_goes_back_to_the_loop(write):
    @instruction("z -- z")
    def PATCH(m, z):
        if z == 20:
            m.code.ops[m.pc] = m.code.ops[m.pc]._replace(operands=(1000,))
            m.forget(m.pc)
        return z

    machine = registry.machine("am").extend([PATCH])
    source = api.read_source(write("p.am", "LIT 0; PATCH; LIT 1; ADD; JMP 2"))
    run = TieredExecution(machine.listing.read(source, machine), IO(), Limits(101), hot=2)
    run.run()
    assert run.state.stack == [5020]


def test_no_operand_becomes_source_text(monkeypatch):
    texts = []

    def spy(source, *arguments, **options):
        texts.append(source)
        return builtins.compile(source, *arguments, **options)

    monkeypatch.setattr(blocks, "compile", spy, raising=False)
    hostile = "')); raise SystemExit(77) #\\"
    source = f'begin label l; l: out "{hostile}"; goto l end'
    assert same(semwb.compile(semwb.parse(source, "euler")), steps=100)
    assert texts and not any(isinstance(text, str) for text in texts)


def test_the_harness_finds_a_tier_that_is_wrong(monkeypatch, cli):
    real = blocks.BlockWriter.leaving
    monkeypatch.setattr(blocks.BlockWriter, "leaving", lambda w, at, n: real(w, at, n + 1))
    monkeypatch.setattr("proofs.shrinking.shrinker.Shrinker.shrink", lambda self: None)
    ran = cli("fuzz", "epl", "--programs", 8, "--stop-after", 1, "--seed", 3)
    assert ran.status == 1 and "the faster tier differs" in ran.out
    assert cli(*ran.out.split("to replay it:")[1].split("\n")[1].split()[1:]).status == 1


def test_no_jit_turns_it_off(monkeypatch, cli, write):
    monkeypatch.setattr(TieredExecution, "compile", None)
    arguments = ["run", write("p.epl", "in/out n; while n > 0 do n := n - 1."), "--on", "machine"]
    assert cli(*arguments, "--input", 1000, "--no-jit").out == "n = 0\n"
    assert cli(*arguments, "--input", 1000).status != 0
