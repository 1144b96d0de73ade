"""Typesets rules and derivations for pdflatex.

`escaping` makes any text safe, `variables` and `terms` turn a rule's Python into mathematics, and
`phrases` prints its patterns in the language's own syntax. `rules` and `derivations` put these
together with the macros of `support.tex`.
"""
