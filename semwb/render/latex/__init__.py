"""Typesets grammars, rules and derivations for pdflatex.

`escaping` makes any text safe, `variables` and `terms` turn a rule's Python into mathematics, and
`phrases` and `syntax` print its patterns in the language's own syntax. `style` and `templates`
apply the language's `typeset` lines. `figure`, `rules`, `derivations` and `reductions` put these
together with the macros of `support.tex`.
"""
