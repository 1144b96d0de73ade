import random

import pytest

import semwb
from machines.core.flow_graph import dot
from machines.euler import machine
from machines.euler.operands import BOOLEAN, SYMBOL
from machines.euler.optimizer import SHORTCUTS, optimized
from proofs.comparison.generated import numbered
from semantics.text.source import Source


def assembled(text):
    return machine.listing.read(Source("code", text.replace(" | ", "\n")), machine)


def listed(code):
    return " | ".join(machine.listing.instruction(op) for op in code.ops.values())


def contents(code):
    return [(op.instruction, op.operands, [*map(type, op.operands)]) for op in code.ops.values()]


def compiled(body, optimize=True):
    return semwb.compile(semwb.parse(f"begin {body} end", "euler"), optimize=optimize)


@pytest.mark.parametrize("optimize", [False, True])
def test_listings_read_back(optimize):
    odd = (
        'out "#, ""\\\x0c"; out ""; out 1.0E-7; out 0.12345678901234; out 1.0E22; out 9'
        + "9" * 5000
    )
    programs = [numbered(semwb.language("euler"), 0, number) for number in range(15)]
    for code in [compiled(odd, optimize), *[semwb.compile(p, optimize=optimize) for p in programs]]:
        again = machine.listing.read(Source("code", code.listing()), machine)
        assert contents(again) == contents(code)


def test_numbers_comments_and_blank_lines_are_optional():
    assert (
        semwb.run(assembled("# sum\n\n1 number -2\n number 0.5 # half\n+\n4 out")).output
        == "-1.5\n"
    )


def test_errors_in_a_listing_come_all_at_once():
    with pytest.raises(semwb.Rejected) as caught:
        assembled('begn | 3 new | @ 1 | number 1e999 | symbol "a | logval 1 | else -1 | @ 1,^x')
    assert [(d.span.line, d.message) for d in caught.value.diagnostics] == [
        (1, "there is no instruction begn"),
        (2, "this is instruction 2, not 3"),
        (3, "this is the wrong number of operands"),
        (4, "expected a finite number, but found '1e999'"),
        (5, "expected a symbol in double quotes, but found '\"a'"),
        (6, "expected true or false, but found '1'"),
        (7, "expected a code address, but found '-1'"),
        (8, "expected a block number, or ^ and a number of levels, but found '^x'"),
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("undef | end", "bad address"),
        ("begin | undef | endproc", "bad address"),
        ("begin | @ 1,1", "bad address"),
        ("begin | new | @ 0,1", "bad address"),
        ("begin | new | @ 1,2", "bad address"),
        ("begin | new | @ 1,^2", "bad address"),
        ("begin | undef | ) 2", "stack underflow"),
        ("; | ;", "stack underflow"),
        ("begin | out", "not printable"),
    ],
)
def test_what_no_compiler_emits_is_a_fault(text, fault):
    assert semwb.run(assembled(text)).summary == f"fault: {fault}"


def test_random_code_runs_and_traces_without_a_python_exception():
    choices, entries = random.Random(0), list(machine.instructions.values())
    common = [
        machine.instructions[name] for name in ("number", "begin", "new", "@", "label", "proc")
    ]

    def line():
        entry = choices.choice(choices.choice((entries, common)))
        texts = {BOOLEAN: "true", SYMBOL: '"s"'}
        operands = [
            texts.get(k, str(choices.choice((0, 1, 1, 2, 7)))) for k in entry.operands.values()
        ]
        return machine.listing.spelled(entry.mnemonic, operands)

    for _ in range(500):
        code = assembled("\n".join(["begin", "new", *[line() for _ in range(10)]]))
        assert semwb.trace(code, "", steps=50)[1].ending != "defect", code.listing()


def test_a_trace_shows_records_and_survives_a_cyclic_list():
    steps, _ = semwb.trace(compiled("new a; a <- (1.5, true); a[1] <- a", False))
    assert steps[-3].state == "mp = 2  [0:0:0 | ] [1:1:1 | ((...),true)] ((...),true)"


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("new a; 'begin a end'", "new | proc 8 | begin | loadvalue 1,^2 | end | endproc"),
        ("'formal x; x'", "proc 7 | formal | loadvalue 1,^0 | value | endproc"),
        ("new a; 1; a; undef; 2", "new | loadvalue 1,^0 | ; | number 2"),
        ("label L; goto L; out 1; L: 2", "label 4,^0 | goto | number 2"),
        ("if ~ in then 1 else 2", "in | pajt 6 | number 1 | else 7 | number 2"),
        (
            "if in and in then 1 else 2",
            "in | then 8 | in | then 8 | number 1 | else 9 | number 2",
        ),
        ("[in or in] and in", "in | pajt 6 | in | and 7 | in"),
        (
            "if in then if in then 1 else 2 else 3",
            "in | then 10 | in | then 8 | number 1 | else 11 | number 2 | else 11 | number 3",
        ),
    ],
)
def test_optimized_code(body, code):
    assert listed(compiled(body)) == f"begin | {code} | end | halt"


@pytest.mark.parametrize(("jump", "target"), SHORTCUTS)
def test_each_shortcut_does_what_the_two_instructions_did(jump, target):
    second = target if target == ";" else f"{target} 8"
    for first in ("logval true", "logval false", "undef"):
        start = f"number 0 | {first} | {jump} 5 | logval true | {second}"
        code = assembled(f'{start} | out | symbol "on" | out | ; | out')
        before, after = semwb.run(code), semwb.run(optimized(code))
        assert listed(optimized(code)) != listed(code)
        assert (after.output, after.summary) == (before.output, before.summary)


def test_a_picture_quotes_symbols_and_shows_where_labels_lead():
    text = dot(compiled('label L; L: out "a""\\"; goto L', False))
    assert r"2  symbol \"a\"\"\\\"\l" in text and "2 -> 2 [style=dotted];" in text
