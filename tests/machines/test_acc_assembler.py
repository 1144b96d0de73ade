import random
import re
from pathlib import Path

import pytest

import semwb
from machines import acc
from machines.acc import expansion
from machines.acc.listing import disassembled
from semantics.text.source import Source

CASES = sorted((Path(__file__).parent.parent / "cases" / "acc").glob("*.bytes"))


def assembled(text):
    return acc.machine.listing.read(Source("code.asm", text), acc.machine)


def spread(text):
    """Lines are parted by ` / `, and `L:` is a label in column 1."""
    lines = [f" {line}" for line in text.split(" / ")]
    return "\n".join(re.sub(r"^ (\w+):", r"\1", line) for line in lines)


def errors(text):
    with pytest.raises(semwb.Rejected) as caught:
        assembled(text)
    return caught.value.diagnostics


@pytest.mark.parametrize("image", CASES, ids=lambda path: path.stem)
def test_images_and_listings_of_the_cases(cli, image):
    source = image.with_suffix(".asm")
    assert cli("compile", source, "--emit", "bytes").out == image.read_text()
    assert assembled(cli("compile", source).out).bytecode() == image.read_text()


@pytest.mark.parametrize(
    ("text", "image"),
    [
        ("", ""),
        ("DS 2 / DC 1 / DS 9", "255 255 1"),
        ("LDI * / DC * / L: EQU * + 1 / DC L", "27 1 2 4"),
        ("DC 0 - 1 - 'A' + 0000000002", "192"),
        ("DC 1+1+1+1+1+1+1+1", "8"),
        ("DC 10 - F - F / F: EQU 3", "4"),
        ("L: DS L + 1 / DC L", "255 0"),
        ("NOP / ORG 5 + * / HLT", "0 255 255 255 255 255 24"),
        ("NOP / NOP / BEG / HLT", "24 0"),
        ("LDI L / L: NOP / LDI L / L: HLT", "27 5 0 27 2 24"),
        ("DC N + K / N: EQU 1 / DC N + K / N: EQU 5 / K: EQU 10", "15 11"),
        ("LDI L / HLT / ORG 1 / DC 10 / L: EQU 5", "27 10 24"),
        ("HLT / ORG 255 / LDI 15", f"15 {'255 ' * 254}27"),
        ("HLT / END / ?? nonsense", "24"),
        ("\tLDI\t1\r", "27 1"),
        ("IF 0 / ?? nonsense / HLT", "24"),
        ("IF 0 /  / HLT", "24"),
        ("IF 0 / M: MAC / NOP / END / HLT", "0"),
        ("M: MAC / OTC / END / M / M", "15 15"),
        ("HLT / M: MAC / UNKNOWN X", "24"),
        ("M: MAC A, B / DC A / DC B / END / A: EQU 1 / B: EQU 2 / M B, A", "2 1"),
        ("M: MAC OP, V / NOP / OP V / END / M LDI, *", "0 27 2"),
        ("M: MAC / END / NOP / L: M / DC L", "0 1"),
        ("NOP: MAC / HLT / END / NOP / NOP: MAC / RET / END / NOP", "24 23"),
        ("A: MAC / B / END / B: MAC / HLT / END / A", "24"),
        ("M: MAC / IF 0 / END / M / NOP / HLT", "24"),
        ("M: MAC / BRN OVER / OVER: / END / M / M", "53 4 53 2"),
        ("LONGNAME1: MAC / HLT / END / longname2", "24"),
        ("M: MAC / N: EQU N - 1 / IF N / M / END / N: EQU 0 / M / HLT", "24"),
    ],
)
def test_images(text, image):
    code = assembled(spread(text))
    assert code.bytecode() == assembled(code.listing()).bytecode() == image + "\n"


def test_the_listing_has_addresses_and_bytes():
    text = spread("M: MAC V / LDI V + 1 ; load / END / ORG 9 / L: M F / IF 0 / NOP / F: DC ';'")
    assert assembled(text).listing().splitlines() == [
        "         ORG  9                ;   0:",
        "L                              ;   9:",
        "         LDI  F + 1            ;   9:  27  12  load",
        "F        DC   ';'              ;  11:  59",
    ]


def test_a_disassembled_image_assembles_to_itself():
    draw = random.Random(0)
    images = [bytes([byte]) for byte in range(256)] + [b"", bytes([27] * 256), bytes([27] * 255)]
    images += [
        bytes(draw.choices(range(draw.choice((61, 256))), k=draw.choice((2, 9, 255, 256))))
        for _ in range(60)
    ]
    for image in images:
        assert assembled(disassembled(image, acc.machine)).data.content == image
    lines = disassembled(bytes([27, 5, 99, 24, 27]), acc.machine).splitlines()
    assert [line.split(";")[0].split() for line in lines] == [
        ["LDI", "5"],
        ["DC", "99"],
        ["HLT"],
        ["DC", "27"],
    ]


@pytest.mark.parametrize(
    ("text", "culprit", "message"),
    [
        ("HALT", "HALT", "did you mean 'HLT'"),
        ("LDA: X", "X", "LDA is a label here"),
        ("LDI: 5", "5", "begins in column 1"),
        ("LDA TOTL / TOTAL: DS 1", "TOTL", "never defined(?s:.*)'TOTAL'"),
        ("L: ORG 0 / DC L", "L", "never defined"),
        ("ORG F / F: NOP", "F", "ORG cannot refer forwards"),
        ("DS F / F: NOP", "F", "DS cannot refer forwards"),
        ("IF F / F: NOP", "F", "IF cannot refer forwards"),
        ("N: EQU N + 1 / DC N", "N", "EQU cannot refer forwards"),
        ("L: LDA / BRN L", "LDA", "needs an operand"),
        ("HLT 1", "1", "takes no operand"),
        ("BEG 1", "1", "takes no operand"),
        ("END 1", "1", "takes no operand"),
        ("DC 1, 2", ",", "a single value"),
        ("DC 1 +", "+", "expected a term"),
        ("DC 1 2", "2", "a comment begins with"),
        ("DC -1", "-", "no sign"),
        ("DC 1+2+3+4+5+6+7+8+9", "9", "at most 8 terms"),
        ("DC 256", "256", "at most 255"),
        pytest.param("DC " + "9" * 5000, "9" * 5000, "at most 255", id="a long number"),
        ("DC 'ab'", "'", "not closed"),
        ("DC 'é'", "'é'", "ASCII"),
        ("DC −1", "−", "MINUS SIGN"),
        ("1L: NOP", "1", "column 1"),
        ("EQU 1", "EQU", "needs a label"),
        ("MAC / NOP / END", "MAC", "needs a label"),
        ("M: MAC 1 / END", "1", "must be a name"),
        ("M: MAC A, / END / M 1", ",", "expected a term"),
        ("M: MAC A / END / M", "M", "takes 1 parameter, not 0"),
        ("M: MAC A, B / END / M 1+2", "+", "separated by commas"),
        ("M: MAC / DC 300 / END", "300", "at most 255"),
        ("M: MAC / DC 300 / END / M / M", "300", "at most 255"),
        ("M / M: MAC / END", "M", "no instruction or macro"),
    ],
)
def test_one_mistake_gives_one_error(text, culprit, message):
    [problem] = errors(spread(text))
    assert problem.span.text == culprit and re.search(message, str(problem))


def test_all_errors_come_at_once():
    found = errors(spread("LDA NOWHERE / FOO / DC 999 / DS F / F: HLT 1 / DC $"))
    assert [problem.span.line for problem in found] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("mistake", ["FOO", "LDA NOWHERE", "DS NOWHERE"])
def test_an_error_in_a_macro_shows_its_calls(mistake):
    found = errors(spread(f"I: MAC / {mistake} / END / O: MAC / I / END / O / I"))
    places = [re.findall(r"code.asm:(\d+):\d+: (\w+)", str(problem)) for problem in found]
    assert places == [
        [("2", "error"), ("5", "note"), ("7", "note")],
        [("2", "error"), ("8", "note")],
    ]


def test_a_number_in_the_place_of_a_label_gets_a_warning():
    code = assembled(spread("M: MAC L / L: DC L / END / M 7"))
    assert code.bytecode() == "7\n" and "label is ignored" in code.warnings[0].message


def test_endless_recursion_is_refused_and_the_rest_is_still_checked():
    deep, other = errors(spread("A: MAC / B / B / END / B: MAC / A / END / A / FOO"))
    assert "nested more than 1,000 deep" in deep.message and "code.asm:8:2: note" in str(deep)
    assert other.span.text == "FOO"


def test_exponential_expansion_is_refused():
    doubling = [f"M{n + 1}: MAC / M{n} / M{n} / END" for n in range(60)]
    [problem] = errors(spread(" / ".join(["BRN F / M0: MAC / END", *doubling, "M60 / F: HLT"])))
    assert "expand to more than" in problem.message


def test_definitions_may_nest_deeply():
    text = spread("M: MAC / " * 3 * expansion.DEEPEST_CALL + "HLT / END / END")
    assert assembled(text).bytecode() == "\n"


def test_any_text_is_assembled_or_rejected():
    draw = random.Random(1)
    labels = ("", "", "", "A", "B", "M", "END", "5")
    words = ("MAC", "END", "M", "A", "IF", "EQU", "DS", "ORG", "DC", "LDA", "NOP", "BEG", "")
    fields = ("", "", "", "A", "B", "1", "*", "A, B", "END", "MAC", "A - 1", "'", "0", "'x'")
    accepted = 0
    for _ in range(3000):
        lines = [" ".join(map(draw.choice, (labels, words, fields))) for _ in range(4)]
        try:
            code = assembled("\n".join(lines[: draw.randint(1, 4)]))
        except semwb.Rejected as rejected:
            assert all(problem.span for problem in rejected.diagnostics)
        else:
            accepted += 1
            assert assembled(code.listing()).bytecode() == code.bytecode()
    assert accepted > 100
