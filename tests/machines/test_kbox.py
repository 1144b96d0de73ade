from pathlib import Path

import pytest

import semwb
from machines.kbox import KBOX
from semantics.text.source import Source

CASES = sorted((Path(__file__).parent.parent / "cases" / "kbox").glob("*.k"))
LEAST, GREATEST = -(2**63), 2**63 - 1
SHOW = "PUSH IA / PUT INT"


def load(text):
    """A slash between blanks stands for a line end."""
    return KBOX.listing.read(Source("test.k", text.replace(" / ", "\n")), KBOX)


def result(text, given=""):
    outcome = semwb.run(load(text), given, steps=5_000_000)
    return outcome.output if outcome.ending == "normal" else outcome.summary


def test_there_are_61_instructions():
    assert len(KBOX.instructions) == 61


@pytest.mark.parametrize(
    ("mnemonic", "a", "b", "value"),
    [
        ("ADD", GREATEST, 1, LEAST),
        ("USUB", LEAST, 1, GREATEST),
        ("UMUL", 2**62, 6, LEAST),
        ("DIV", -17, 5, -3),
        ("DIV", 17, -5, -3),
        ("DIV", -15, 5, -3),
        ("MOD", -17, 5, -2),
        ("UDIV", -1, 2, GREATEST),
        ("UMOD", -1, 10, 5),
        ("BXOR", -1, 5, -6),
        ("LAND", 2, 4, 1),
        ("LOR", 0, -4, 1),
        ("LXOR", 2, 4, 0),
        ("DIV", LEAST, -1, "fault: division overflow"),
        ("MOD", LEAST, -1, "fault: division overflow"),
        *[(name, 1, 0, "fault: division by zero") for name in ("DIV", "MOD", "UDIV", "UMOD")],
    ],
)
def test_integer_operations(mnemonic, a, b, value):
    assert result(f"MOVI IB {a} / MOVI IC {b} / {mnemonic} IA IB IC / {SHOW}") == str(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("MOVI IA 1 / SHL IA 65", 2),
        ("MOVI IA 1 / ASHL IA -1", LEAST),
        ("MOVI IA -2 / SHR IA 1", GREATEST),
        ("MOVI IA -2 / ASHR IA 1", -1),
        ("MOVI IA 3 / ROR IA 1", LEAST + 1),
        ("MOVI IA -2 / ROL IA 64", -2),
        ("MOVI IA 0x3f", 63),
        ("MOVI IA 0XFFFFFFFFFFFFFFFF", -1),
        (f"MOVI IA {'9' * 5000}", GREATEST),
        (f"MOVI IA -{'9' * 30}", LEAST),
        ("MOVI IA '''", 39),
        ("MOVI IA 1.0", 0x3FF0000000000000),
        ("MOVI FA 1.5E3 / F2I IA FA", 1500),
        ("MOVI FA -2.9 / F2I IA FA", -2),
        ("MOVI FA 1e+19 / F2I IA FA", LEAST),
        ("MOVI FA 1e+999 / FSUB FA FA FA / F2I IA FA", LEAST),
        ("PUSH SP / POP IA", 999_999),
        ("MOVI IA 5000 / PUSH IA / POP SP / MOV IA SP / MOV SP FP", 5001),
        ("_RESERVE A 3 / _DEFINE B 7 / LDA IA =b", 4),
        ("_RESERVE A 3 / MOVI IA 2 / MALLOC IA IA / ADD IA IA HP", 4 + 6),
        ("MOVI IB 999 / LDR IA IB", 0),
    ],
    ids=lambda value: str(value)[:40],
)
def test_words(text, value):
    assert result(f"{text} / {SHOW}") == str(value)


@pytest.mark.parametrize(
    ("comparison", "taken"),
    [
        ("NOP", "JNE JLE JGE"),
        (f"MOVI IA {GREATEST} / MOVI IB -1 / CMP IA IB", "JNE JGT JGE"),
        ("MOVI IA 1 / MOVI IB -1 / UCMP IA IB", "JNE JLT JLE"),
        ("MOVI FA 1e+999 / FCMP FA FA", "JEQ JLE JGE"),
        ("MOVI FA -0.0 / FCMP FA FB", "JEQ JLE JGE"),
        ("MOVI FA 1e+999 / FSUB FA FA FA / FCMP FB FA", "JNE JLT JLE"),
    ],
)
def test_flags(comparison, taken):
    jumps = ["JEQ", "JNE", "JLT", "JLE", "JGT", "JGE"]
    skipping = [jump for jump in jumps if not result(f"{comparison} / {jump} L / PUTLN / _LABEL L")]
    assert skipping == taken.split()


@pytest.mark.parametrize(
    ("text", "given", "printed"),
    [
        ("GET INT / PUT INT / GET FLT / PUT FLT", " \n-3.75", "-30.750000"),
        ("GET INT / PUT INT", "9" * 5000, str(GREATEST)),
        ("GET FLT / PUT FLT / GET CHR / PUT CHR", "2.5E-2x", "0.025000x"),
        ("GETLN / GETLN / PUTLN", "no line end", "\n"),
        ("GET CHR / PUT HEX", "é", "00000000000000c3"),
        ("GET CHR / PUT CHR / GET CHR / PUT CHR", "é", "é"),
        ("MOVI IA 195 / PUSH IA / PUT CHR", "", "\ufffd"),
        ("GET STR / PUT STR", " one two", "one\none"),
        ("MOVI FA 1e+999 / FSUB FA FA FA / FNEG FA / PUSH FA / PUT FLT", "", "nan"),
        *[(f"GET {form}", "", "fault: bad input") for form in ("INT", "FLT", "CHR", "STR")],
        ("GET INT", "- 1", "fault: bad input"),
        ("GET FLT", ".e1", "fault: bad input"),
    ],
    ids=lambda value: value[:40],
)
def test_input_and_output(text, given, printed):
    assert result(text, given) == printed


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("POP IA", "fault: stack underflow"),
        ("MOVI IA -1 / LDR IA IA", "fault: bad address"),
        ("STR IA SP", "fault: bad address"),
        ("INC SP / PUSH IA", "fault: bad address"),
        ('MOVI IA "a" / INC IA / PUSH IA / PUT STR', "fault: not a string"),
        ("MOVI FB -0.0 / FDIV FA FA FB", "fault: division by zero"),
        ("MOVI IB 2000000 / MALLOC IA IB", "limit: memory"),
        ("MOVI IB 999990 / MALLOC IA IB / _LABEL L / PUSH IA / JMP L", "limit: memory"),
        (f"_RESERVE A {GREATEST}", "limit: memory"),
        ("", ""),
        ("MOVI RP 99 / RET / PUTLN", ""),
    ],
)
def test_endings(text, ending):
    assert result(text) == ending


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("PUHS IA", 1, "there is no instruction PUHS"),
        ("ADD IA IB", 10, "expected an I register, but the line ends"),
        ("FNEG IA", 6, "expected an F register, but found IA"),
        ("MOVI I16 7", 6, "expected a register, but found I16"),
        ("MOVI IA .5", 9, "expected a literal, but found .5"),
        ("MOVI IA 'ab'", 9, "expected a literal, but found 'ab'"),
        ("SHL IA IB", 8, "expected an integer literal, but found IB"),
        ("LDA IA =END", 9, "there is no data name END"),
        ("LDA IA END", 8, "expected '=' and a data name, but found END"),
        ("JEQ K1", 5, "there is no label K1"),
        ("CALL", 5, "expected a label, but the line ends"),
        ("GET HEX", 5, "expected INT, FLT, CHR or STR, but found HEX"),
    ],
)
def test_a_bad_instruction_warns_and_faults_only_if_reached(line, column, message):
    skipped = load(f"JMP END / {line} / _LABEL END / PUTLN")
    [warning] = skipped.warnings
    assert (warning.span.line, warning.span.column, warning.message) == (2, column, message)
    assert semwb.run(skipped).output == "\n"
    assert result(f"{line} / _LABEL END") == "fault: bad instruction"
    assert [again.message for again in load(skipped.listing()).warnings] == [message]


def test_a_warning_is_an_error_to_check(cli, write):
    path = write("late.k", "HALT\nPUHS IA\n")
    ran, checked = cli("run", path), cli("check", path)
    assert (ran.status, "late.k:2:1: warning" in ran.err, "'PUSH'" in ran.err) == (0, True, True)
    assert checked.status and "late.k:2:1: error" in checked.out + checked.err


def test_all_bad_lines_are_rejected_at_once():
    lines = {
        "_DATA_SEGMENT": None,
        "_DEFINE A 1": None,
        "_RESERVE a 2": "A is defined twice",
        "_RESERVE B -1": "expected a number of words, but found -1",
        "_DEFINE C A": "expected a literal, but found A",
        "_DEFINE": "expected a name, but the line ends",
        "_LABEL L": "_LABEL belongs in the _CODE_SEGMENT",
        "_CODE_SEGMENT": None,
        "_DEFINE D 1": "_DEFINE belongs in the _DATA_SEGMENT",
        "_LABLE M": "there is no directive _LABLE",
        "_label m": None,
        "_LABEL M": "M is defined twice",
        "_code_segment": "_CODE_SEGMENT is opened twice",
        "MOV IA, IB": "operands are separated by blanks, without commas",
        "JMP A_1": "a name has only letters and digits",
        'MOVI IA "open': "this quote is not closed on its line",
        "MOVI IA −1": "the character '−' (U+2212 MINUS SIGN) has no meaning here",
        "10 NOP": "a line must begin with a letter, '_' or '#'",
    }
    with pytest.raises(semwb.Rejected) as caught:
        load("\r\n".join(lines))
    found = [(d.span.line, d.message) for d in caught.value.diagnostics]
    assert found == [(n, message) for n, message in enumerate(lines.values(), 1) if message]


@pytest.mark.parametrize("case", [c for c in CASES if "reject" not in c.name], ids=lambda c: c.name)
def test_a_listing_reads_back_in(case):
    given = case.with_suffix(".in").read_text() if case.with_suffix(".in").exists() else ""
    listing = semwb.load_code(case).listing()
    again = KBOX.listing.read(Source("again.k", listing), KBOX)
    assert again.listing() == listing
    assert semwb.run(again, given).output == case.with_suffix(".out").read_text()


def test_a_trace_shows_registers_flags_and_the_stack():
    steps, _ = semwb.trace(load("MOVI FA 2.5 / MOVI IB 7 / PUSH IB / CMP IB ZR"))
    assert steps[-1].instruction == "CMP I1 I11"
    assert steps[-1].state == "SP=999999 FP=1000000 RP=-1 HP=1 I1=7 F0=2.5 GT [7]"
