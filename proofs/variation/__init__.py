"""Makes new programs by editing the trees of old ones, in any language.

`survey` learns from sample programs what each field may hold. `anatomy` finds the places in one
tree, and an `editor` picks among them. `edits`, `values`, `observing` and `stretching` change them,
and `breeder` keeps the results that are well formed. `steering` chooses what to vary, and
`packing` sends trees between processes.
"""
