import pytest

import semwb
from machines.core.assembler import Assembler, BadCode, Label
from proofs.comparison.generated import numbered
from semantics.text.source import Source
from semwb import registry
from semwb.kit import ADDRESS, Flow, Halt, Machine, instruction


@instruction("-- a b")
def TWO(m):
    return 1, 2


@instruction("a b --")
def SHOW(m, a, b):
    m.io.write(f"{a} {b}")


@instruction(operands={"to": ADDRESS}, flow=Flow.JUMP, opcode=7)
def GO(m, to):
    m.pc = to


@instruction(flow=Flow.HALT)
def STOP(m):
    raise Halt


@instruction()
def OOPS(m):
    return [][0]


TOY = Machine(name="toy", instructions=globals(), operands_take_addresses=True)


def code(text):
    return TOY.listing.read(Source("toy", text), TOY)


def test_pops_and_pushes_come_from_the_stack_effect():
    steps, outcome = semwb.trace(code("TWO SHOW STOP SHOW"))
    assert outcome.output == "1 2"
    assert [(step.instruction, step.state) for step in steps] == [
        ("TWO", "[1 2]"),
        ("SHOW", "[]"),
        ("STOP", "[]"),
    ]


def test_an_exception_in_a_behaviour_is_a_defect_and_no_fault():
    outcome = semwb.run(code("TWO OOPS"))
    assert outcome.ending == "defect" and "at instruction 1: OOPS" in outcome.detail


def test_labels_are_patched_and_operands_may_take_addresses():
    assembler, ahead = Assembler(TOY), Label()
    back = assembler.place(Label())
    assembler.emit("GO", (ahead,), None)
    assembler.emit("GO", (back,), None)
    assembler.place(ahead)
    assert assembler.finish().listing() == "0: GO 4\n2: GO 0\n"


def test_a_compiler_is_told_of_its_mistakes():
    assembler = Assembler(TOY)
    for mnemonic, operands, message in [
        ("SHOE", (), "did you mean 'SHOW'"),
        ("GO", (), "takes 1 operand"),
        ("GO", ("x",), "must be a code address"),
    ]:
        with pytest.raises(BadCode, match=message):
            assembler.emit(mnemonic, operands, None)
    assembler.emit("GO", (Label(),), None)
    with pytest.raises(BadCode, match="never placed"):
        assembler.finish()


def test_a_declaration_is_checked():
    with pytest.raises(semwb.Rejected, match=r"must take \(m, a, b\)"):
        instruction("a b -- c")(lambda m, a: a)
    with pytest.raises(semwb.Rejected, match="share opcode 7"):
        TOY.extend([GO.renamed("JUMP", 7)])


TARGETS = [
    (name, target)
    for name in registry.BUNDLED
    for target, compiler in semwb.language(name).targets.items()
    if compiler.machine.suffixes
]


@pytest.mark.parametrize(("name", "target"), TARGETS)
def test_listings_read_back(name, target):
    for number in range(20):
        compiled = semwb.compile(numbered(semwb.language(name), 0, number), target=target)
        again = compiled.machine.listing.read(
            Source("listing", compiled.listing()), compiled.machine
        )
        assert [op[:2] for op in again.ops.values()] == [op[:2] for op in compiled.ops.values()]


def test_each_instruction_knows_its_source():
    compiled = semwb.compile(semwb.parse("in/out x;\nx := 2 * (x - 1).", "epl"))
    assert [op.span.text for op in compiled.ops.values()][2:-1] == [
        "2",
        "x",
        "1",
        "x - 1",
        "2 * (x - 1)",
        "x := 2 * (x - 1)",
    ]
