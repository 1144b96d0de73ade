"""Proves by induction that rules and compiled code agree, for one program or for all programs.

An obligation is the claim about one phrase. Some of its sub-phrases are holes: they are not run,
and the induction hypothesis is assumed of them. `lockstep` checks an obligation by running the
rules and the machine together, and checks the language's simulation `relation` at each hole. It
holds the machine in `runner`, the variables in `store` and `cells`, and the names in `names`.
`rules` compiles the rules for it, `cases` splits it into paths, `loops` cuts its loops, and `plain`
runs the definition's Python on symbolic values. `setting` has what all obligations share.

For one program, `pieces` makes the obligations from the finished code, and `one_program` joins them
with the search of paths. For all programs, `holes` makes a general phrase of each constructor,
`assembly` runs its clause (the compiler's method for it), `lists` has the induction over lists, and
`obligations` checks the result. `scopes` models the compiler's scopes, `words` finds what a text
field can hold, and `static` asks the checker. `all_programs` fills the table of `report`, and
`witnesses` looks for a program that shows a failure.
"""
