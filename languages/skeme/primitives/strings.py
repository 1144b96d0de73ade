"""Characters, strings and symbols. Letters and digits are those of ASCII."""

from __future__ import annotations

import string
from collections.abc import Callable
from functools import partial

from languages.skeme.primitives.table import RELATIONS, check_range, checked, comparison, primitive
from machines.secd.printing import CHARACTERS_PER_STEP
from machines.secd.values import Character, Symbol, Value, items, list_of
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault, Limit

LONGEST_STRING = 2**24

CLASSES = {
    "alphabetic": string.ascii_letters,
    "numeric": string.digits,
    "whitespace": " \t",
    "upper-case": string.ascii_uppercase,
    "lower-case": string.ascii_lowercase,
}


def afford(length: int) -> None:
    """Call this before making or going through a string."""
    if length > LONGEST_STRING:
        raise Limit("string length", LONGEST_STRING, "characters")
    spend(length // CHARACTERS_PER_STEP)


def weighed(text: str) -> str:
    afford(len(text))
    return text


def _is_among(members: str, c: Character) -> bool:
    return c.text in members


def _in_case(convert: Callable[[str], str], c: Character) -> Character:
    return Character(convert(c.text)) if c.text.isascii() else c


for _name, _members in CLASSES.items():
    primitive(f"char-{_name}?", "char")(partial(_is_among, _members))
for _symbol in RELATIONS:
    comparison(f"char{_symbol}?", "char", _symbol, lambda c: c.text)
    comparison(f"string{_symbol}?", "string", _symbol, weighed)

primitive("char-upcase", "char")(partial(_in_case, str.upper))
primitive("char-downcase", "char")(partial(_in_case, str.lower))
primitive("string-length", "string")(len)
primitive("string-copy", "string")(lambda text: text)
primitive("string->symbol", "string")(lambda text: Symbol(weighed(text)))
primitive("symbol->string", "symbol")(lambda symbol: symbol.name)
primitive("string", "char*")(lambda *characters: "".join([c.text for c in characters]))


@primitive("char->integer", "char")
def digit_value(c: Character) -> int:
    if c.text not in string.digits:
        raise Fault("out of range", "char->integer takes only digits")
    return int(c.text)


@primitive("integer->char", "integer")
def digit(n: int) -> Character:
    check_range("integer->char takes only 0 to 9", n, 9)
    return Character(str(n))


@primitive("make-string", "integer char?")
def make_string(length: int, filler: Character | None = None) -> str:
    check_range("make-string", length)
    afford(length)
    return (filler.text if filler else "*") * length


@primitive("string-append", "string*")
def string_append(*texts: str) -> str:
    afford(sum(map(len, texts)))
    return "".join(texts)


@primitive("string-ref", "string integer")
def string_ref(text: str, index: int) -> Character:
    check_range("string-ref", index, len(text) - 1)
    return Character(text[index])


@primitive("substring", "string integer integer")
def substring(text: str, start: int, end: int) -> str:
    check_range("substring", start, end, len(text))
    return weighed(text[start:end])


@primitive("substring?", "string string")
def _is_substring(part: str, whole: str) -> bool:
    return part in weighed(whole)


@primitive("string-reverse", "string")
def _string_reverse(text: str) -> str:
    return weighed(text)[::-1]


@primitive("palindrome?", "string")
def _is_palindrome(text: str) -> bool:
    return weighed(text) == text[::-1]


@primitive("string->list", "string")
def string_to_list(text: str) -> Value:
    characters = {c: Character(c) for c in set(weighed(text))}
    return list_of([characters[c] for c in text])


@primitive("list->string", "list")
def list_to_string(values: Value) -> str:
    return "".join([checked("list->string", "char", c).text for c in items(values)])
