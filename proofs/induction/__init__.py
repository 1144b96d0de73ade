"""Agreement by induction: for one program with loops and calls, and for all programs.

An obligation is one phrase, some of whose sub-phrases are holes. `lockstep` checks one: the rules
lead, the machine follows, and at each hole the language's `relation` is checked and then assumed.
It holds the machine in `runner`, the variables in `store` and `cells`, and the names in `names`.
`rules` compiles the rules for it, `cases` splits it into paths, `loops` cuts its loops, and `plain`
runs the definition's Python on symbolic values. `setting` has what all obligations share.

For one program, `pieces` makes the obligations from the finished code, and `one_program` joins them
with the search of paths. For all programs, `holes` makes a general phrase of each constructor,
`assembly` runs its clause, `lists` has the induction over lists, and `obligations` checks the
result. `scopes` stands for the compiler's scopes, `words` finds what a text field can hold, and
`static` asks the checker. `all_programs` fills the table of `report`, and `witnesses` looks for a
program that shows a failure.
"""
