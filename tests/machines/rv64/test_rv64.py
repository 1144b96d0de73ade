import itertools
import pickle
from pathlib import Path

import pytest

from machines.core.assembler import BadCode
from machines.core.execution import Execution
from machines.core.jit.execution import TieredExecution
from machines.rv64 import RV64
from machines.rv64.compiler import Rv64Compiler
from machines.rv64.forms import LOADS, STORES, forms_of
from machines.rv64.library import JUNK
from machines.rv64.operands import Symbol
from machines.rv64.registers import A0, A1, RA, SP
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Unfit
from semantics.text.diagnostics import Rejected
from semantics.text.source import Source

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.c"))
EDGES = [0, 1, -1, 31, 33, 63, 2**31 - 1, -(2**31), 2**32, 2**63 - 1, -(2**63), 0x89ABCDEF01234587]
DATA = '.data\nd: .word 11, 12\nsp: .word 13\n.section .rodata\nk: .string "k"\n.text\n'


def load(text):
    return RV64.listing.read(Source("test.s", text), RV64)


def main(body):
    """A program whose ninth line is `body`."""
    return f"{DATA}.globl main\nmain:\n{body}\n"


def run(code, steps=1_000_000):
    return Execution(code, IO(), Limits(steps)).run()


def observed(code):
    """The output and the exit value, on which the loop and the faster tier must agree."""
    outcome = run(code)
    assert TieredExecution(code, IO(), Limits(1_000_000), hot=2).run() == outcome
    return outcome.output.encode(errors="surrogateescape"), outcome.exit_value


def read_back(code):
    again = load(code.listing())
    assert [op[:2] for op in again.ops.values()] == [op[:2] for op in code.ops.values()]
    assert (again.data.memory, again.listing()) == (code.data.memory, code.listing())
    return again


def uses():
    """Each form that computes or branches, as lines that take a1 and a2 and leave a0."""
    immediates = {"imm": [-2048, -1, 0, 1, 2047], "shamt": [0, 1, 31]}
    for mnemonic, forms in forms_of(RV64).items():
        for form in forms:
            match form.parameters:
                case ["rd", _, "rs2" | "rt"]:
                    yield f"{mnemonic} a0, a1, a2"
                case ["rd", _, "imm" | "shamt" as kind]:
                    is_shift = mnemonic.startswith(("sll", "sr"))
                    wide = [63] * (is_shift and not mnemonic.endswith("w"))
                    for n in immediates["shamt" if is_shift else kind] + wide:
                        yield f"{mnemonic} a0, a1, {n}"
                case ["rd", "rs"] if mnemonic != "jalr":
                    yield f"{mnemonic} a0, a1"
                case [*registers, "label"] if mnemonic.startswith("b"):
                    tested = ", ".join(["a1", "a2"][: len(registers)])
                    yield f"li a0, 1; {mnemonic} {tested}, 1f; li a0, 0; 1:"
    for store, load_ in itertools.product(STORES, LOADS):
        yield f"sd a2, -16(sp); sd a2, -8(sp); {store} a1, -15(sp); {load_} a0, -15(sp)"
    yield from [f"lui a0, {n}" for n in (0, 1, 0x7FFFF, 0x80000, 0xFFFFF)]
    yield from [f"li a0, {n}" for n in EDGES]
    yield "1: auipc a0, 0x80000; lla a1, 1b; sub a0, a0, a1"
    yield "lla a1, 1f; jalr a0, 1(a1); 2: ebreak; 1: lla a1, 2b; sub a0, a0, a1"
    yield "jal a0, 1f; 2: ebreak; 1: lla a1, 2b; sub a0, a0, a1; fence; nop"
    yield "add zero, a1, a2; addw zero, a1, a2; ld zero, 0(sp); mv a0, zero"


def test_every_instruction_on_edge_operands(qemu):
    lines, pairs = list(uses()), list(itertools.product(EDGES, repeat=2))
    # Those that read a2 get all the pairs, and the others the first few, whose a1 differ.
    counts = [len(pairs) if "a2" in line and "sp" not in line else len(EDGES) for line in lines]
    loops = [
        f"lla s0, pairs; li s2, {count}\n9: ld a1, 8(s0); ld a2, 0(s0)\n{line}\n"
        "sd a0, 0(s1); addi s1, s1, 8; addi s0, s0, 16; addi s2, s2, -1; bnez s2, 9b"
        for line, count in zip(lines, counts, strict=True)
    ]
    text = "\n".join(
        [
            ".option norelax\n.globl _start\n_start: lla s1, results",
            *loops,
            "li a0, 1; lla a1, results; sub a2, s1, a1; li a7, 64; ecall",
            "li a0, 263; li a7, 93; ecall",
            ".data\npairs:",
            *[f".dword {a}, {b}" for a, b in pairs],
            f".bss\nresults: .zero {8 * sum(counts)}\n",
        ]
    )
    code = load(text)
    unused = RV64.instructions.keys() - {op.instruction.mnemonic for op in code.ops.values()}
    assert unused == {"j", "jr", "call", "tail", "ret"}  # which the C programs have
    ours, theirs = observed(code), qemu(text, "-nostdlib")
    owners = [line for line, count in zip(lines, counts, strict=True) for _ in range(8 * count)]
    assert {line for line, a, b in zip(owners, ours[0], theirs[0], strict=True) if a != b} == set()
    assert ours[1] == theirs[1] == 7
    assert qemu(read_back(code).listing(), "-nostdlib", "-Wl,--no-relax") == theirs


@pytest.mark.parametrize("options", ["-O0", "-O0 -fno-pic", "-O1 -g", "-O2", "-O2 -fno-pic"])
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_what_gcc_prints(gcc, qemu, path, options):
    text = gcc("-S", *options.split(), path, "-o", "-").stdout
    code, expected = load(text), qemu(text)
    assert len(expected[0]) > 40
    assert observed(code) == expected == qemu(read_back(code).listing())


RESULTS = [
    ("li a0, 1 + 2 << 3 | 1; ret", 18),
    ("li a0, -7 / 2 + 010 + 0b11 + ~0; ret", 7),
    ("LI a0, ';' - '#' + '\\n' /* a comment */ ; ret # another", 34),
    ("N = 4; .equ N, N + 1; addi x10, x0, N; ret", 5),
    ("lw a0, d+4; sw a0, sp, t0; la a1, sp; lw a0, (a1); ret", 12),
    ("lui a1, %hi(d+4); lw a0, %lo(d+4)(a1); ret", 12),
    ("1: auipc a1, %pcrel_hi(sp); lw a0, %pcrel_lo(1b)(a1); ret", 13),
    ('.data; s: .ascii "a;#\\x41\\101"; .set n, . - s; .text; li a0, n; ret', 5),
    (".comm z, 8, 8; .comm z, 8, 8; ld a0, z; ret", 0),
    (".set y, d + 4; lw a0, y; ret", 12),
    ("a: b: j a1; ret; a1: li a0, 300; tail exit@plt", 44),
    ("lla a0, t; lbu a0, 1(a0); ret; t: .byte 1, 258", 2),
    ("ld a1, 0(a1); lb a1, 0(a1); snez a1, a1; add a0, a0, a1; ret", 2),
]


@pytest.mark.parametrize(("body", "value"), RESULTS)
def test_syntax(body, value):
    assert observed(read_back(load(main(body)))) == (b"", value)


def test_the_syntax_means_the_same_to_the_assembler(qemu):
    assert [qemu(main(body)) for body, _ in RESULTS] == [(b"", value) for _, value in RESULTS]


REFUSALS = [
    ("addi a0, a0, 2048", "imm of addi must be an integer from -2048 to 2047, not 2048"),
    ("sd a0, -2049(sp)", "offset of sd must be an integer from -2048 to 2047, not -2049"),
    ("sllw a0, a0, 32", "shamt of slliw must be an integer from 0 to 31, not 32"),
    ("lui a0, -1", "imm of lui must be an integer from 0 to 1048575, not -1"),
    ("li a0, 18446744073709551616", "expected a number of at most 64 bits"),
    ("li a0, d", "imm of li must be an integer of 64 bits, not d"),
    ("addi a0, a0, %hi(d)", "not %hi(d)"),
    ("lw a0, %pcrel_lo(d)(a0)", "%pcrel_lo takes the label of an instruction with %pcrel_hi"),
    ("la a0, d+4", "write lla"),
    ("sub a0, a0, 1", "write sub rd, rs1, rs2"),
    ("mv a0, x32", "expected the operands of mv, but found 'a0, x32'"),
    ("subi a0, a0, 1", "RV64IM has no instruction subi"),
    ("call putchr", "there is no symbol putchr"),
    ("j 1f", "there is no label 1 in that direction"),
    ("d: ret", "d is defined twice"),
    (".set p, q; .set q, p; lla a0, p", "is defined by itself"),
    (".data; .half d", "d does not fit in 16 bits"),
    (".bss; .word 1", ".bss can hold only zeros"),
    (".balign 3", "an alignment must be a power of two, not 3"),
    (".rodata", "expected a directive that rv64 knows"),
    (".type main, @fun", "expected something like '.type main, @function'"),
    (".size main, .-mian", "there is no symbol mian"),
    ('.section .s, "a", @progbits .word 1', "expected a directive that rv64 knows"),
    (".cfi_startproc", "this has no .cfi_endproc"),
    ("nop // a comment", "expected the operands of nop"),
    ("li a0, \N{MINUS SIGN}1", "U+2212"),
]
# An assembler takes these, and makes something of them that is seldom what was meant.
OUR_REFUSALS = [
    ("j .+8", "the label of an instruction takes no offset"),
    ("call d", "d is not a label in the code"),
    (".data; ret", "this instruction is in .data, which is not a section of code"),
    (".byte 1; ret", "this instruction is at an odd address"),
    ("/* ret", "this '/*' is never closed"),
    ('.ascii "open', "expected a string in double quotes"),
    ("li a0, 1 / 0", "divides by zero"),
    (".zero 1 << 40", "the static data takes more than 67,108,864 bytes"),
    ("li a0, " + "(" * 5000, "nested too deeply"),
]


@pytest.mark.parametrize(("body", "message"), REFUSALS + OUR_REFUSALS, ids=lambda text: text[:30])
def test_a_refusal_has_its_reason_and_its_line(body, message):
    with pytest.raises(Rejected) as caught:
        load(main(body))
    [diagnostic] = caught.value.diagnostics
    assert message in str(diagnostic)
    assert diagnostic.span.line == 9


def test_the_toolchain_refuses_the_same(qemu):
    assert [body for body, _ in REFUSALS if qemu(main(body))] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no label main"),
        ("main: ret", "main is not global"),
        (".globl main; .local main; main: ret", "main is not global"),
    ],
)
def test_a_program_needs_an_entry(text, message):
    with pytest.raises(Rejected, match=message):
        load(text)


@pytest.mark.parametrize(
    ("body", "summary", "blamed"),
    [
        ("ld a0, 0(zero); ret", "fault: bad address", "ld a0, 0(zero)"),
        ("sext.w a0, sp; sb a0, 8(a0); ret", "fault: bad address", "sb a0, 8(a0)"),
        ("ld a0, 252(sp); ret", "fault: bad address", "ld a0, 252(sp)"),
        ("li sp, 0; sd ra, -8(sp); ret", "fault: bad address", "sd ra, -8(sp)"),
        ("sb a0, k, t0; ret", "fault: read-only memory", "sb a0, k, t0"),
        ("lla a0, k; li a2, 1; call memset", "fault: read-only memory", "call memset"),
        ("lla a0, d; mv a1, a0; li a2, -1; call memcpy", "fault: bad address", "call memcpy"),
        ("lla a0, d; jalr a0; ret", "fault: bad jump", "jalr a0"),
        ("ld ra, -8(sp); ret", "fault: bad jump", "ret"),
        ("nop; li a0, 0", "fault: bad jump", "li a0, 0"),
        ("ebreak", "fault: breakpoint", "ebreak"),
        ("li a7, 63; ecall", "fault: bad system call", "ecall"),
        ("call putchar; li a7, 93; ecall", "fault: bad system call", "ecall"),
        ("li gp, 1; call putchar", "fault: broken convention", "call putchar"),
        ("addi sp, sp, -2032; sd ra, 8(sp); call main", "limit: memory", "sd ra, 8(sp)"),
        ("j main", "limit: steps", "j main"),
    ],
)
def test_a_run_that_goes_wrong(body, summary, blamed):
    code = load(main(body))
    outcome = run(code, 20_000)
    assert (outcome.summary, outcome.span.text) == (summary, blamed)
    assert TieredExecution(code, IO(), Limits(20_000), hot=2).run() == outcome


def test_the_stack_has_8_megabytes_but_begins_small():
    execution = Execution(load(main("lbu a0, -1(sp); ret")), IO(), Limits())
    assert (execution.run().exit_value, len(execution.state.stack_bytes) < 1024) == (0xA5, True)
    deep = "li t0, {}; sub sp, sp, t0; sb a0, 0(sp); lb a0, 0(sp); add sp, sp, t0; ret"
    assert run(load(main(deep.format(2**23 - 256)))).exit_value == 1
    assert run(load(main(deep.format(2**23 - 255)))).summary == "limit: memory"


def test_a_library_function_clobbers_what_it_may():
    body = "li s1, 5; li t3, 6; sd s1, -8(sp); li a0, 321; call putchar; ld s2, -8(sp); ebreak"
    execution = Execution(load(main(body)), IO(), Limits())
    assert execution.run().output == "A"
    x = execution.state.x
    assert (x[9], x[28], x[A0], x[A1], x[18] % 256) == (5, JUNK, 65, JUNK, 0xA5)


def test_a_listing_may_define_a_library_function():
    assert observed(load(main("tail putchar; putchar: li a0, 9; ret"))) == (b"", 9)


class Countdown(Rv64Compiler):
    """`a0` prints the letters of a static string backwards, by recursion."""

    def program(self, tree):
        self.begin_function("main")
        self.emit("li", A0, 2**64 - 1)
        self.emit("tail", "a0")
        self.begin_function("a0", is_global=False)
        self.name_slot("n", -12, 4)
        self.define_data("sp", [b'ab"\xff', 2], alignment=1, is_read_only=True)
        self.define_data("add.1", [(8, Symbol("sp", 1)), (2, -2), 6], is_global=True)
        self.define_data("calls", [4], alignment=4)
        done = self.label()
        self.emit("addi", SP, SP, -16)
        self.emit("sd", RA, 8, SP)
        self.emit("sw", A0, 4, SP)
        self.emit("li", A1, 2)
        self.emit("bgt", A0, A1, done)
        self.emit("addi", A0, A0, 1)
        self.emit("call", "a0")
        self.emit("ld", A0, "add.1")
        self.emit("lw", A1, 4, SP)
        self.emit("add", A0, A0, A1)
        self.emit("lbu", A0, 0, A0)
        self.emit("call", "putchar")
        self.place(done)
        self.emit("ld", RA, 8, SP)
        self.emit("addi", SP, SP, 16)
        self.emit("ret")


def test_a_compiler_emits_code_and_data(qemu):
    code = Countdown.translate(None)
    assert observed(code) == observed(read_back(code)) == (b'\xff"ba', ord("a"))
    assert qemu(code.listing()) == (b'\xff"ba', ord("a"))


def test_code_can_be_pickled_for_mutation():
    code = Countdown.translate(None)
    operands = [op.operands for op in code.ops.values()]
    assert pickle.loads(pickle.dumps((operands, code.data))) == (operands, code.data)


@pytest.mark.parametrize(
    ("mistake", "exception", "message"),
    [
        (lambda c: c.emit("addi", A0, A0, 4096), BadCode, "from -2048 to 2047, not 4096"),
        (lambda c: c.emit("mv", A0), BadCode, "write mv rd, rs"),
        (lambda c: c.emit("mov", A0, A1), BadCode, "there is no instruction mov"),
        (lambda c: c.emit("j", c.label()), BadCode, "there is no symbol .L1"),
        (lambda c: c.emit("j", 8), BadCode, "label of j must be a label"),
        (lambda c: c.define_data("huge", [2**30]), Unfit, "static data"),
    ],
)
def test_a_compiler_s_mistake(mistake, exception, message):
    compiler = Rv64Compiler()
    compiler.begin_function("main")
    with pytest.raises(exception, match=message):
        mistake(compiler)
        compiler.finish()


def test_frames_have_their_names_and_variables():
    diagrams = []
    Execution(Countdown.translate(None), IO(), Limits()).run(
        lambda address, op, m: diagrams.append(m.diagram())
    )
    *frames, statics = next(d.frames for d in diagrams if d.frames[0].title == "putchar")
    assert [frame.title for frame in frames] == ["putchar", "a0", "a0", "a0", "a0"]
    assert [frame.cells[1] for frame in frames[1:]] == [("-16 n", str(n)) for n in (2, 1, 0, -1)]
    assert [frame.dynamic for frame in frames] == [4, 3, 2, 1, None]
    assert dict(statics.cells)["calls"] == "0"


def test_the_commands(cli, write, root):
    [example] = (root / "docs/rv64.md").read_text("utf-8").split("```asm\n")[1:]
    path = write("hello.s", example.partition("```")[0])
    assert "exit value 7" in cli("run", path).err
    assert cli("run", path).out == "Hello\n"
    assert "lla a0, greeting" in cli("trace", path).out
    assert cli("explore", path, "-o", "page.html").status == 0
    assert '"title":"puts"' in Path("page.html").read_text("utf-8").replace(" ", "")
