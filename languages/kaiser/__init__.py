"""What Kaiser's two languages, CALC and KIZE, have in common: INT, REAL and their arithmetic."""

from pathlib import Path

TOKENS = Path(__file__).parent / "tokens.lark"
ARITHMETIC = Path(__file__).parent / "arithmetic.rules"
