"""The parts of a rules file that are read as logic, and have no effects.

`shapes` are patterns and terms that work in both directions, and `inferences` are rules made of
them. `checking` decides static judgments with the functions that `compiling` writes, and `recovery`
words the errors. `solving` interprets premises, for that and for `relations` and `properties`.
`forms` and `binders` give the functions that small steps need, and `theory` holds it all together.
"""
