"""What Kaiser's compilers and his KBOX simulator agree with, in CALC and in KIZE."""

from __future__ import annotations

import re

from semantics.definition.portability import Portability

PLAIN_NUMBER = re.compile(r"[-+]?\d{1,15}(\.\d+)?")


class KaiserPortability(Portability):
    longest_text = 25
    largest_literal = 10**15
    faults = ("division by zero",)

    def allows_input(self, text: str) -> bool:
        return all(map(PLAIN_NUMBER.fullmatch, text.split()))

    def allows_output(self, text: str) -> bool:
        return "nan" not in text and "inf" not in text
