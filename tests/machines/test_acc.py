import subprocess
import sys

import attrs
import pytest

import semwb
from machines import acc
from machines.core.compiler import Compiler
from machines.core.machine import Halt
from semantics.runtime.io import IO
from semantics.text.source import Source


def code(text):
    return acc.machine.listing.read(Source("code.asm", text.replace(" / ", "\n ")), acc.machine)


def run(text, given=""):
    return semwb.run(code(" " + text), given)


MNEMONICS = """NOP CLA CLC CLX CMC INC DEC INX DEX TAX INI INH INB INA OTI OTC OTH OTB OTA PSH POP
SHL SHR RET HLT LDA LDX LDI LSP LSI STA STX ADD ADX ADI ADC ACX ACI SUB SBX SBI SBC SCX SCI CMP CPX
CPI ANA ANX ANI ORA ORX ORI BRN BZE BNZ BPZ BNG BCC BCS JSR"""


def test_the_opcodes():
    table = {op: (e.mnemonic, len(e.operands)) for op, e in acc.machine.opcodes.items()}
    assert table == {op: (name, op > 24) for op, name in enumerate(MNEMONICS.split())}


def after(mnemonic, *operands, a=0, x=0, flags="---", memory=()):
    m = acc.machine.state(code(""), IO("200 "))
    m.a, m.x, m.pc = a, x, 1
    m.zero, m.positive, m.carry = [flag != "-" for flag in flags]
    for address, byte in memory:
        m.mem[address] = byte
    acc.machine.instructions[mnemonic].execute(m, operands)
    return m


def flags_of(m):
    return m.picture().split()[3]


@pytest.mark.parametrize(
    ("mnemonics", "a", "operand", "before", "result", "flags"),
    [
        ("LDA LDX LDI", 1, 0, "--C", 0, "ZPC"),
        ("LDA LDX LDI", 1, 128, "ZP-", 128, "---"),
        ("ADD ADX ADI", 200, 56, "---", 0, "ZPC"),
        ("ADD ADX ADI", 200, 55, "ZPC", 255, "---"),
        ("ADC ACX ACI", 200, 55, "--C", 0, "ZPC"),
        ("ADC ACX ACI", 100, 27, "---", 127, "-P-"),
        ("SUB SBX SBI", 5, 5, "--C", 0, "ZP-"),
        ("SUB SBX SBI", 5, 6, "ZP-", 255, "--C"),
        ("SBC SCX SCI", 5, 5, "ZPC", 255, "--C"),
        ("SBC SCX SCI", 0, 255, "--C", 0, "ZPC"),
        ("SBC SCX SCI", 9, 2, "---", 7, "-P-"),
        ("CMP CPX CPI", 127, 255, "ZP-", 127, "--C"),
        ("CMP CPX CPI", 200, 200, "--C", 200, "ZP-"),
        ("ANA ANX ANI", 0b1100, 0b1010, "Z-C", 0b1000, "-P-"),
        ("ORA ORX ORI", 0b10000101, 0b0110, "ZPC", 0b10000111, "---"),
    ],
)
def test_each_way_of_addressing(mnemonics, a, operand, before, result, flags):
    for mnemonic, b in zip(mnemonics.split(), (40, 250, operand), strict=True):
        m = after(mnemonic, b, a=a, x=46, flags=before, memory=[(40, operand)])
        assert (mnemonic, m.a, m.x, flags_of(m)) == (mnemonic, result, 46, flags)


@pytest.mark.parametrize(
    ("mnemonic", "before", "wanted"),
    [
        ("NOP", (7, 9, "Z-C"), (7, 9, "Z-C")),
        ("CLA", (7, 9, "--C"), (0, 9, "--C")),
        ("CLX", (7, 9, "--C"), (7, 0, "--C")),
        ("TAX", (0, 9, "--C"), (0, 0, "--C")),
        ("CLC", (7, 9, "ZPC"), (7, 9, "ZP-")),
        ("CMC", (7, 9, "ZPC"), (7, 9, "ZP-")),
        ("CMC", (7, 9, "---"), (7, 9, "--C")),
        ("INC", (255, 9, "---"), (0, 9, "ZP-")),
        ("DEC", (0, 9, "ZP-"), (255, 9, "---")),
        ("INX", (200, 255, "---"), (200, 0, "ZP-")),
        ("DEX", (0, 0, "ZPC"), (0, 255, "--C")),
        ("SHL", (192, 9, "ZP-"), (128, 9, "--C")),
        ("SHL", (63, 9, "--C"), (126, 9, "-P-")),
        ("SHR", (129, 9, "Z--"), (64, 9, "-PC")),
        ("SHR", (2, 9, "--C"), (1, 9, "-P-")),
        ("POP", (0, 9, "ZPC"), (255, 9, "--C")),
        ("INI", (0, 9, "ZPC"), (200, 9, "--C")),
        ("INH", (1, 9, "---"), (0, 9, "ZP-")),
        ("INA", (0, 9, "Z--"), (50, 9, "-P-")),
    ],
)
def test_registers_and_flags(mnemonic, before, wanted):
    m = after(mnemonic, a=before[0], x=before[1], flags=before[2])
    assert (m.a, m.x, flags_of(m)) == wanted


@pytest.mark.parametrize(
    ("flags", "taken"),
    [
        ("---", "BRN BNZ BNG BCC"),
        ("Z--", "BRN BZE BNG BCC"),
        ("-P-", "BRN BNZ BPZ BCC"),
        ("--C", "BRN BNZ BNG BCS"),
    ],
)
def test_branches(flags, taken):
    branches = ("BRN", "BZE", "BNZ", "BPZ", "BNG", "BCC", "BCS")
    assert [b for b in branches if after(b, 77, flags=flags).pc == 77] == taken.split()


def test_the_state_at_the_start():
    m = acc.machine.state(code(" DS 3 / HLT"), IO())
    assert (m.picture(), m.mem.count(255), m.mem[3]) == ("A=0 X=0 SP=0 ---  []", 255, 24)
    with pytest.raises(Halt):
        m.fetch(3).instruction.execute(m, ())


@pytest.mark.parametrize(
    ("text", "output"),
    [
        # An operand, and then an opcode, that have run before: by STA, by STX and by a push.
        ("LDI 1 / OTC / CPI 2 / BZE 14 / LDI 2 / STA 1 / BRN 0 / NOP / HLT", "1 2 "),
        ("INC / OTC / LDI 24 / STA 1 / BRN 0", "1 "),
        ("INX / OTC / LDI 24 / STX 0 / BRN 0", "0 "),
        ("NOP / OTC / LSI 2 / LDI 24 / PSH / BRN 0", "0 "),
        # The instruction at 255 has its operand at 0.
        (
            "DC 5 / OTC / CPI 9 / BZE 19 / CPI 5 / BNZ 255 / LDI 9 / STA 0 / BRN 255"
            " / ORG 19 / HLT / ORG 255 / DC 27",
            "1 5 9 ",
        ),
        # The return address lands on the operand of the JSR itself.
        ("LSI 4 / JSR 9 / LDI 1 / OTC / HLT / NOP / HLT", "1 "),
        ("BRN 3 / LDI 15 / HLT", "0 "),
    ],
)
def test_code_that_changes_itself(text, output):
    outcome = semwb.run(code(" " + text), steps=1000)
    assert (outcome.output, outcome.summary) == (output, "ended normally")


def test_a_fault_and_a_trace_show_the_instruction_as_it_has_become():
    changed = code(" LDI 99 / STA 4 / OTC")
    assert "at instruction 4: DC 99" in semwb.run(changed).explanation()
    steps, _ = semwb.trace(code(" LDI 24 / PSH / STA 5 / OTC"))
    assert (steps[-1].instruction, steps[-1].state) == ("HLT", "A=24 X=0 SP=255 -P-  [24]")


def test_output_formats():
    assert run("LDI 171 / OTI / OTC / OTH / OTB / LDI 5 / OTH / OTB / HLT").output == (
        "-85 171 AB 10101011 05 00000101 "
    )


def test_a_byte_is_printed_alone(write):
    path = write("bytes.asm", " LDI 200\n OTA\n LDI 13\n OTA\n HLT")
    ran = subprocess.run([sys.executable, "-m", "semwb", "run", path], capture_output=True)
    assert (ran.returncode, ran.stdout) == (0, b"\xc8\r")


@pytest.mark.parametrize(
    ("reads", "given", "output", "ending"),
    [
        ("INI INI INI", "\t-1\n+1000,007", "255 232 7 ", "ended normally"),
        ("INI INI", "3-5", "3 5 ", "ended normally"),
        ("INH INB", "fF 101", "255 5 ", "ended normally"),
        ("INI INA INA INA", "1xy\n\x7f", "1 121 32 127 ", "ended normally"),
        ("INA INA INA", "éa", "32 32 97 ", "ended normally"),
        ("INI INI", "4 5\x01", "4 ", "ended normally"),
        ("INA", "\x01", "", "ended normally"),
        ("INI INI", "2147483647 2147483648", "255 ", "fault: invalid data"),
        ("INI", "12a", "", "fault: invalid data"),
        ("INI", "F", "", "fault: invalid data"),
        ("INB", "2", "", "fault: invalid data"),
        ("INI", "-", "", "fault: invalid data"),
        ("INI", "- 1", "", "fault: invalid data"),
        ("INI INA", "1\n", "1 ", "fault: no more data"),
        ("INI", " \n٣", "", "fault: no more data"),
    ],
)
def test_input(reads, given, output, ending):
    outcome = run("".join(f"{read} / OTC / " for read in reads.split()) + "HLT", given)
    assert (outcome.output, outcome.summary) == (output, ending)


def test_illegal_opcodes():
    assert run("DC 61").summary == run("").summary == "fault: illegal opcode"
    assert "HLT missing" in run("NOP").detail
    assert "HLT missing" not in run("DC 255").detail


def test_the_memory_has_one_size():
    with pytest.raises(semwb.Rejected, match="always 256 bytes"):
        semwb.run(code(" HLT"), memory=512)


def test_a_compiler_may_emit_instructions_without_text():
    class Counting(Compiler):
        machine = acc.machine

        def program(self, count):
            for _ in range(count):
                self.emit("ADI", 2)
            self.emit("OTC")
            self.emit("HLT")

    compiled = Counting.translate(127)
    assert semwb.run(compiled).output == "254 "
    assert code(compiled.listing()).bytecode() == compiled.bytecode()
    assert semwb.run(Counting.translate(128)).ending == "unfit"


def test_an_added_instruction_is_assembled_and_run():
    twice = attrs.evolve(acc.machine.instructions["SHL"], mnemonic="DBL", opcode=61)
    machine = acc.machine.extend([twice])
    loaded = machine.listing.read(Source("more.asm", " LDI 4\n dbl\n OTC\n HLT"), machine)
    assert semwb.run(loaded).output == "8 "
