"""Generates phrases by running static rules forwards, for rules that cannot be run backwards.

Nothing here reads what a rule means. A node is proposed with holes for its parts, and the checker
runs until it reaches a hole, which says in which contexts that part is judged. So a bug in
subtyping, in a lookup or in generalisation changes what is generated, and is never hidden by a
second statement of the rules.
"""
