"""The ways of writing an instruction: as the table has it, or as a pseudo-instruction.

In a form, an operand whose name begins with `r` is a register.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from machines.core.code import Op
from machines.core.machine import Machine
from machines.rv64.operands import Symbol
from machines.rv64.registers import BY_NAME

# Listings are printed with these, wherever one fits.
ABBREVIATIONS = {
    "nop": "addi zero, zero, 0",
    "mv rd, rs": "addi rd, rs, 0",
    "not rd, rs": "xori rd, rs, -1",
    "neg rd, rs": "sub rd, zero, rs",
    "negw rd, rs": "subw rd, zero, rs",
    "sext.w rd, rs": "addiw rd, rs, 0",
    "seqz rd, rs": "sltiu rd, rs, 1",
    "snez rd, rs": "sltu rd, zero, rs",
    "sltz rd, rs": "slt rd, rs, zero",
    "sgtz rd, rs": "slt rd, zero, rs",
    "beqz rs, label": "beq rs, zero, label",
    "bnez rs, label": "bne rs, zero, label",
    "bltz rs, label": "blt rs, zero, label",
    "bgez rs, label": "bge rs, zero, label",
    "bgtz rs, label": "blt zero, rs, label",
    "blez rs, label": "bge zero, rs, label",
    "jalr rs": "jalr ra, 0(rs)",
}
WITH_IMMEDIATE = {
    name: f"{name}i" for name in ("add", "and", "or", "xor", "sll", "srl", "sra", "slt")
}
WITH_IMMEDIATE |= {f"{name}w": f"{name}iw" for name in ("add", "sll", "srl", "sra")}
WITH_IMMEDIATE["sltu"] = "sltiu"
LOADS, STORES = ("lb", "lh", "lw", "ld", "lbu", "lhu", "lwu"), ("sb", "sh", "sw", "sd")
PSEUDO_INSTRUCTIONS = {
    **ABBREVIATIONS,
    "la rd, symbol": "lla rd, symbol",
    "move rd, rs": "addi rd, rs, 0",
    "zext.b rd, rs": "andi rd, rs, 255",
    "zext.h rd, rs": "slli rd, rs, 48; srli rd, rd, 48",
    "zext.w rd, rs": "slli rd, rs, 32; srli rd, rd, 32",
    "sext.b rd, rs": "slli rd, rs, 56; srai rd, rd, 56",
    "sext.h rd, rs": "slli rd, rs, 48; srai rd, rd, 48",
    "sgt rd, rs, rt": "slt rd, rt, rs",
    "sgtu rd, rs, rt": "sltu rd, rt, rs",
    "bgt rs, rt, label": "blt rt, rs, label",
    "ble rs, rt, label": "bge rt, rs, label",
    "bgtu rs, rt, label": "bltu rt, rs, label",
    "bleu rs, rt, label": "bgeu rt, rs, label",
    "jal label": "jal ra, label",
    "jalr rd, rs": "jalr rd, 0(rs)",
    "jalr offset(rs)": "jalr ra, offset(rs)",
    "jalr rs, offset": "jalr ra, offset(rs)",
    "jalr rd, rs, offset": "jalr rd, offset(rs)",
    "jr offset(rs)": "jalr zero, offset(rs)",
    "jr rs, offset": "jalr zero, offset(rs)",
    **{f"{name} rd, rs, imm": f"{other} rd, rs, imm" for name, other in WITH_IMMEDIATE.items()},
    **{f"{load} rd, symbol": f"lla rd, symbol; {load} rd, 0(rd)" for load in LOADS},
    **{
        f"{store} rs, symbol, rt": f"lui rt, %hi(symbol); {store} rs, %lo(symbol)(rt)"
        for store in STORES
    },
}
WORD = re.compile(r"%\w+\(\w+\)|[-\w.]+")


class Form(NamedTuple):
    text: str
    parameters: list[str]
    expansion: list[list[str]]
    """The instructions that it stands for, each as a mnemonic and operands."""

    def expanded(self, operands: Sequence[Any]) -> Iterator[tuple[str, tuple[Any, ...]]]:
        given = dict(zip(self.parameters, operands, strict=True))
        for mnemonic, *words in self.expansion:
            yield mnemonic, tuple([_meaning(word, given) for word in words])


def _form(text: str, meaning: str) -> Form:
    return Form(text, WORD.findall(text)[1:], [WORD.findall(each) for each in meaning.split(";")])


def _meaning(word: str, given: dict[str, Any]) -> Any:
    if word in given:
        return given[word]
    if word.startswith("%"):
        part, name = word.removesuffix(")").split("(")
        return Symbol._replace(given[name], part=part)
    return BY_NAME[word] if word in BY_NAME else int(word)


def spelled(mnemonic: str, operands: Sequence[str]) -> str:
    if mnemonic in (*LOADS, *STORES, "jalr") and len(operands) == 3:
        return f"{mnemonic} {operands[0]}, {operands[1]}({operands[2]})"
    return f"{mnemonic} {', '.join(operands)}".rstrip()


@functools.lru_cache(maxsize=16)
def forms_of(machine: Machine) -> dict[str, list[Form]]:
    """The forms of each mnemonic, with that of the table first."""
    own = [spelled(name, list(entry.operands)) for name, entry in machine.instructions.items()]
    forms: dict[str, list[Form]] = {}
    for text, meaning in [*zip(own, own, strict=True), *PSEUDO_INSTRUCTIONS.items()]:
        forms.setdefault(text.split()[0], []).append(_form(text, meaning))
    return forms


_SHORT_FORMS = [_form(text, meaning) for text, meaning in ABBREVIATIONS.items()]


def abbreviated(op: Op, shown: list[str]) -> str:
    """Spell an instruction, whose operands are `shown`, in the shortest form."""
    for form in _SHORT_FORMS:
        [[mnemonic, *words]] = form.expansion
        if mnemonic == op.instruction.mnemonic:
            given = dict(zip(words, shown, strict=True))
            pairs = zip(words, shown, strict=True)
            if all(word in form.parameters or word == text for word, text in pairs):
                return spelled(form.text.split()[0], [given[name] for name in form.parameters])
    return spelled(op.instruction.mnemonic, shown)
