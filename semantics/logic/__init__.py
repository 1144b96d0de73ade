"""The parts of a rules file that are read as logic, and not compiled to run.

`shapes` are patterns and terms that work in both directions, and `inferences` are rules made of
them. `solving` interprets their premises, for the static `checking`, `relations` and `properties`.
`forms` and `binders` give the functions that small steps need, and `theory` holds it all together.
"""
