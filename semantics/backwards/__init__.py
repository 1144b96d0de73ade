"""Static rules run backwards, as a generator of well-formed programs.

A goal is a judgment, its contexts, a kind of phrase, a result and a size. `plans` reads each rule
for how to meet one, `planner` lists those that may, `search` chooses, and `application` applies.
`drawing` makes from the grammar what no rule constrains, `chains` puts variables to use, and
`usage` measures how well that went. `policy` has all the numbers that tune them.
"""
