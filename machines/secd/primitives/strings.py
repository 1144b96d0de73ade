"""Characters, which the machine handles by their codes, and strings and symbols."""

from __future__ import annotations

from machines.secd.primitives.table import (
    SIGNS,
    a_code,
    a_list,
    a_name,
    a_string,
    an_integer,
    in_order,
    operation,
)
from machines.secd.printing import CHARACTERS_PER_STEP
from machines.secd.values import EMPTY, STEPS_PER_ITEM, Character, List, Symbol, Value
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault, Limit

MOST_CHARACTERS = 2**24

DIGITS = range(0x30, 0x3A)
CAPITALS = range(0x41, 0x5B)
SMALL_LETTERS = range(0x61, 0x7B)
STAR = Character("*")


def charge(characters: int) -> None:
    """Count the work on a string before it is done."""
    if characters > MOST_CHARACTERS:
        raise Limit("string length", MOST_CHARACTERS, "characters")
    spend(characters // CHARACTERS_PER_STEP)


def scanned(operand: Value) -> str:
    """A string that is about to be read from end to end."""
    charge(len(a_string(operand)))
    return a_string(operand)


for _relation, _signs in SIGNS.items():
    operation(f"char{_relation}?", _signs, a_code)(in_order)
    operation(f"string{_relation}?", _signs, scanned)(in_order)


@operation("char-alphabetic?", {*CAPITALS, *SMALL_LETTERS})
@operation("char-numeric?", DIGITS)
@operation("char-whitespace?", {0x09, 0x20})
@operation("char-upper-case?", CAPITALS)
@operation("char-lower-case?", SMALL_LETTERS)
def has_code_among(codes: range | set[int], character: Value) -> bool:
    return a_code(character) in codes


@operation("char-upcase", SMALL_LETTERS, CAPITALS)
@operation("char-downcase", CAPITALS, SMALL_LETTERS)
def recased(old: range, new: range, character: Value) -> Value:
    code = a_code(character)
    return Character(chr(new[code - old.start])) if code in old else character


@operation("char->integer")
def value_of_digit(character: Value) -> int:
    if (code := a_code(character)) not in DIGITS:
        raise Fault("out of range", "char->integer takes only digits")
    return code - DIGITS.start


@operation("integer->char")
def digit_of_value(n: Value) -> Character:
    if not 0 <= an_integer(n) < len(DIGITS):
        raise Fault("out of range", "integer->char takes only 0 to 9")
    return Character(chr(DIGITS[n]))


@operation("string")
def spelled(*characters: Value) -> str:
    return "".join([chr(a_code(character)) for character in characters])


@operation("make-string")
def repeated(count: Value, filler: Value = STAR) -> str:
    length, code = an_integer(count), a_code(filler)
    if length < 0:
        raise Fault("out of range", "make-string")
    charge(length)
    return "".ljust(length, chr(code))


@operation("string-append")
def concatenated(*texts: Value) -> str:
    charge(sum([len(a_string(text)) for text in texts]))
    return "".join(texts)


@operation("string-length")
def width(text: Value) -> int:
    return len(a_string(text))


@operation("string-ref")
def character_at(text: Value, index: Value) -> Character:
    places = range(width(text))
    if an_integer(index) not in places:
        raise Fault("out of range", "string-ref")
    return Character(text[index])


@operation("substring")
def characters_between(text: Value, start: Value, end: Value) -> Value:
    length, low, high = width(text), an_integer(start), an_integer(end)
    if low < 0 or high < low or high > length:
        raise Fault("out of range", "substring")
    charge(high - low)
    return text[low:high]


@operation("substring?")
def occurs_in_string(part: Value, whole: Value) -> bool:
    wanted = a_string(part)
    return scanned(whole).find(wanted) >= 0


@operation("string-reverse")
def mirrored(text: Value) -> str:
    return "".join(reversed(scanned(text)))


@operation("palindrome?")
def is_own_mirror(text: Value) -> bool:
    return bool(mirrored(text) == text)


@operation("string->symbol")
def symbol_named(text: Value) -> Symbol:
    return Symbol(scanned(text))


@operation("string->list")
def exploded(text: Value) -> Value:
    spend(STEPS_PER_ITEM * len(scanned(text)))
    made: dict[str, Character] = {}  # a long string has few different characters
    characters: Value = EMPTY
    for letter in reversed(text):
        if letter not in made:
            made[letter] = Character(letter)
        characters = List(made[letter], characters)
    return characters


@operation("list->string")
def imploded(characters: Value) -> str:
    spend(a_list(characters).length)
    letters = []
    while characters is not EMPTY:
        letters.append(chr(a_code(characters.first)))
        characters = characters.rest
    return "".join(letters)


operation("string-copy")(a_string)  # strings never change
operation("symbol->string")(a_name)
