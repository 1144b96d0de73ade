"""A grammar's attributes and actions, read as Python. They are parsed here, and never run."""

from __future__ import annotations

import ast
import re
import textwrap
import warnings

import attrs

from languages.cocol import syntax as s
from semantics.text.diagnostics import Rejected, counted, error
from semantics.text.source import Span

# What Python has no use for: a closing semicolon, Pascal's assignment, a C directive, and a
# parameter with its type in front or its address taken.
FOREIGN_CODE = re.compile(r";\s*(\}\s*)*\Z|^\s*[\w.^\[\]]+\s*:=|^\s*#\s*include\b|\w\+\+", re.M)
FOREIGN_FORMAL = re.compile(r"(^|,)\s*(out\s+)?(?!out\b)[\w.:<>\[\]]+[\s&*]+\w")
OUT = re.compile(r"\s*out\s+([\w.\[\]]+)\s*(?:,|\Z)")
ABOUT_NO_ACTIONS = "--no-actions leaves the attributes and actions out"


@attrs.frozen
class Attributes:
    """`<out a, out b, c, d>`: the routine returns a and b, and is given c and d."""

    outputs: tuple[str, ...] = ()
    inputs: str = ""


def pieces(grammar: s.Grammar) -> list[Span]:
    """Return all the host code of a grammar."""
    found: list[Span | None] = [*grammar.host_texts]
    found += [token.action.span for token in grammar.tokens if token.action]
    for production in grammar.productions:
        found.append(production.attributes)
        for phrase in s.walk(production.body):
            if isinstance(phrase, s.Action | s.NonTerminal):
                found.append(
                    phrase.attributes if isinstance(phrase, s.NonTerminal) else phrase.span
                )
    return [span for span in found if span and span.text.strip()]


def looks_foreign(grammar: s.Grammar) -> bool:
    """Whether the host code shows signs of C, Pascal, Java or C#."""
    formals = [each.attributes.text for each in grammar.productions if each.attributes]
    return any(FOREIGN_CODE.search(span.text) for span in pieces(grammar)) or any(
        map(FOREIGN_FORMAL.search, formals)
    )


def statements(span: Span) -> list[str]:
    """Return the lines of an action or of host text, indented from the margin."""
    margin = len(span.source.line(span.line)[: span.column - 1].expandtabs())
    first, _, rest = span.text.partition("\n")
    aligned = re.sub(
        r"(?m)^[ \t]+", lambda blanks: blanks[0].expandtabs(), " " * margin + span.text
    )
    # The later lines are either aligned with the first, or only with each other.
    layouts = [textwrap.dedent(aligned), f"{first.strip()}\n{textwrap.dedent(rest)}"]
    if first.rstrip().endswith(":"):
        layouts.append(f"{first.strip()}\n{textwrap.indent(textwrap.dedent(rest), '    ')}")
    problems = []
    for layout in layouts:
        try:
            tree = parsed(layout, span)
        except Rejected as problem:
            problems.append(problem)
            continue
        if any(map(_is_long_string, ast.walk(tree))) and layout is layouts[0]:
            layout = _with_strings_intact(" " * margin + span.text, span)
        return layout.strip().split("\n") if layout.strip() else []
    raise problems[0]


def _is_long_string(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant | ast.JoinedStr) and node.lineno != node.end_lineno


def _with_strings_intact(code: str, span: Span) -> str:
    """Respell code whose strings span lines, since indenting those lines would change them."""
    is_indented = code.lstrip("\n").startswith((" ", "\t"))
    block = parsed(f"if True:\n{code}" if is_indented else code, span).body
    return "\n".join(map(ast.unparse, getattr(block[0], "body", []) if is_indented else block))


def parsed(code: str, span: Span) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as problem:
        raise not_python(span, getattr(problem, "msg", "it is nested too deeply")) from None


def not_python(span: Span, reason: str) -> Rejected:
    start = span.end - len(span.text.lstrip())
    code = Span(span.source, start, span.end)
    return error(f"this is not Python: {reason}", code, ABOUT_NO_ACTIONS)


def attributes(span: Span | None) -> Attributes:
    outputs, rest = [], span.text if span else ""
    while found := OUT.match(rest):
        outputs.append(found[1])
        rest = rest[found.end() :]
    if span and re.search(r",\s*out\s+\w", rest):
        raise error("the 'out' attributes must come first", span)
    return Attributes(tuple(outputs), rest.strip())


def check_call(use: s.NonTerminal, production: s.Production) -> None:
    """Raise `Rejected` unless the actual attributes of a use fit the formal ones."""
    formal, actual = attributes(production.attributes), attributes(use.attributes)
    match parsed(f"def f({formal.inputs}): pass", production.attributes or use.span).body:
        case [ast.FunctionDef(args=taken)]:
            most, least = len(taken.args), len(taken.args) - len(taken.defaults)
        case _:
            raise not_python(production.attributes or use.span, "expected parameters")
    match parsed(f"f({actual.inputs})", use.attributes or use.span).body:
        case [ast.Expr(ast.Call(ast.Name(), given, named))]:
            fits = least <= len(given) + len(named) <= most
        case _:
            raise not_python(use.attributes or use.span, "expected arguments")
    is_variadic = "*" in formal.inputs or any(isinstance(each, ast.Starred) for each in given)
    if not (fits or is_variadic) or len(actual.outputs) not in (0, len(formal.outputs)):
        has = f"{counted(len(formal.outputs), 'output')} and {counted(most, 'input')}"
        raise error(f"these attributes do not fit {use.name}, which has {has}", use.span)
