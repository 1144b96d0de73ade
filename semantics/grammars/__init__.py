"""What a grammar with lists of fields gives: nodes, a printer, and phrases in backquotes.

`grammar` reads the productions for what each makes, and `kinds` for what each field holds. From
these, `nodes` makes the classes, and `printing` and `layout` the text. `excerpts` parses a phrase
of any rule, which `quotes` needs for backquotes and `foreign` to extend a hand-written language.
"""
