"""Static rules run backwards, as a generator of well-formed programs.

A goal is a judgment, its contexts, a kind of phrase, a result and a size. `plans` reads each rule
for how to meet one, and `search` does so. `drawing` makes what no rule constrains from the grammar,
`chains` puts variables to use, and `usage` measures how well that went.
"""
