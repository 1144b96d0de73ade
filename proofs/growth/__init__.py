"""Grows programs by small edits, and keeps those that are well formed, end, and do something.

It knows no language, and it never sees a compiler: only the static rules and a run by the rules
accept or refuse an edit. docs/architecture.md says how the parts fit together.
"""
