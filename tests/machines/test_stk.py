import re

import pytest

import semwb
from machines import display, linked, stk
from semantics.text.source import Source


def code(text, machine=stk.machine):
    return machine.listing.read(Source("code.stk", text.replace(" / ", "\n")), machine)


def test_the_source_format():
    text = "; title / 9 lit +7 comment /  / Lit -2;x / div / PRN / PRS 'a;b' it's / PRS '' / HLT"
    assert semwb.run(code(text)).output == " -3a;b"


def test_strings_lie_at_the_top_and_the_stack_below_them():
    output = semwb.run(code("DSP 7 / ADR -2 / LIT 8 / STO / PRS 'ab' / PRS 509 / STK / HLT")).output
    cells = "    507:    0    506:    8    505:    0    504:    0    503:    0    502:    0\n"
    cells += "    501:    0"
    assert output == f"abb\nStack dump at   11 SP: 501 BP: 508 SM:  13\n{cells}\n"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("LIT 1 / PRN", "illegal opcode"),
        ("BRN 600", "illegal opcode"),
        ("BRN 3 / LIT 99 / HLT", "illegal opcode"),
        ("IND / HLT", "memory violation"),
        ("LIT 1 / BRN 0", "memory violation"),
        ("DSP -1 / HLT", "memory violation"),
        ("LIT 512 / VAL / HLT", "memory violation"),
        ("LIT 0 / INN / HLT", "memory violation"),
        ("PRS 0 / HLT", "memory violation"),
        ("DSP 1 / ADR -1 / INN / HLT", "no more data"),
        ("ADR 0 / LIT -1 / LIT 5 / IND / HLT", "subscript out of range"),
    ],
)
def test_faults(text, kind):
    assert semwb.run(code(text)).summary == f"fault: {kind}"


def test_a_jump_may_land_on_an_operand():
    assert semwb.run(code("BRN 3 / LIT 24 / HLT")).output == "\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no instructions"),
        ("HALT", "did you mean 'HLT'"),
        ("LIT ; 3", "expected an integer of 32 bits after LIT"),
        ("LIT 2147483648", "within a word"),
        ("LIT −1", "MINUS SIGN"),
        ("PRS 'open", "never closed"),
        ("12", "expected a mnemonic"),
        (f"PRS '{'x' * 509}'", "take 513 words of 512"),
        ("FOO / HLT / BAR", "(?s)1:1.*3:1"),
    ],
)
def test_rejections(text, message):
    with pytest.raises(semwb.Rejected, match=message):
        code(text)


def test_the_machines_share_their_entries():
    tables = [machine.instructions for machine in (stk.machine, display.machine, linked.machine)]
    assert {table["IND"].behaviour for table in tables} == {stk.instructions.IND.behaviour}
    assert [table["IND"].opcode for table in tables] == [19, 28, 28]
    assert len({table["ADR"].behaviour for table in tables}) == 3


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("ADR 6 -1", "bad level"),
        ("CAL 5 0", "bad level"),
        ("MST / CAL 1 99", "illegal opcode"),
        ("FRK 0", "bad process"),
        ("CND", "bad process"),
        ("CBG 1 / CBG 1", "bad process"),
        ("ADR 1 -1 / WGT", "semaphore outside a process"),
        (
            "DSP 1 / ADR 1 -1 / LIT -9 / STO / CBG 1 / MST / FRK 15 / CND / HLT / ADR 1 -1 / SIG",
            "bad semaphore",
        ),
    ],
)
def test_faults_of_the_final_machine(text, kind):
    assert semwb.run(code(text, display.machine)).summary == f"fault: {kind}"


def test_a_trace_marks_frames_and_processes(root):
    steps, _ = semwb.trace(semwb.load(root / "languages/clang/examples/hanoi.cln"))
    assert max(step.state.count("[") for step in steps) == 3
    steps, _ = semwb.trace(semwb.load(root / "languages/clang/examples/race.cln"))
    assert {step.state[:9] for step in steps if "process" in step.state} == {
        "process 1",
        "process 2",
    }


@pytest.mark.parametrize("length", [0, 1, 80, 81, 82, 162, 300])
def test_a_string_of_any_length_is_printed_whole(write, length):
    text = "".join(chr(ord("a") + i % 26) for i in range(length))
    code = semwb.load_code(write("long.stk", f"PRS '{text}'\nPRS '.'\nHLT"))
    assert semwb.run(code).output == text + "."


@pytest.mark.parametrize("memory", [512, 10**6, 10**6 + 3, 10**7 + 3, 2**24])
def test_a_stack_dump_separates_its_cells_however_wide_the_numbers(memory):
    values = [0, 99999, -9999, 100000, -10000, 2**31 - 1, -(2**31), 7]
    text = " / ".join([*(f"LIT {value}" for value in values), "STK", "HLT"])
    _, *rows = semwb.run(code(text), memory=memory).output.strip().splitlines()
    cells = [re.findall(r" +(\d+): *(-?\d+)(?= |$)", row) for row in rows]
    wanted = [(str(memory - 2 - depth), str(value)) for depth, value in enumerate(values)]
    assert cells == [wanted[:6], wanted[6:]]
    if memory <= 10**6:  # every address leaves a blank in the book's seven columns
        assert "".join(rows) == "".join(f"{at:>7}:{value:>5}" for at, value in wanted)
