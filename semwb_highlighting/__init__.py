"""Syntax highlighting for rules files: a Pygments lexer and a TextMate grammar, from one table.

This package stands apart from `semwb` and imports none of it. Pygments loads every registered lexer
in any program that asks for an unknown one, and `import semwb` fails beside a project's own package
called `machines`, `proofs` or `semantics`.
"""
