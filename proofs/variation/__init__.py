"""Makes new programs by editing the trees of old ones, in any language.

`survey` learns from sample programs what each field may hold. `anatomy` finds the places in one
tree, `edits` and `stretching` change them, and `breeder` keeps the results that are well formed and
have a meaning. `packing` lets a tree travel between processes.
"""
