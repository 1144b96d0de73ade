"""Values, scopes and jumps of wren2. Numbers are floats, nil is None and arrays are lists."""

import math
import operator

from attrs import define

from semwb.kit import Abrupt, Fault


class Breaking(Abrupt):
    pass


class Continuing(Abrupt):
    pass


@define
class Returning(Abrupt):
    value: object


class Scope:
    def __init__(self, parent=None, names=()):
        self.parent = parent
        self.names = dict(names)

    def owner(self, name):
        scope = self
        while scope is not None:
            if name in scope.names:
                return scope
            scope = scope.parent
        raise Fault("reference error", f"{name} is not defined")

    def declare(self, name, value):
        self.names[name] = value

    def get(self, name):
        return self.owner(name).names[name]

    def set(self, name, value):
        self.owner(name).names[name] = value

    def copy(self):
        return Scope(self.parent, self.names)


@define(eq=False)
class Closure:
    parameters: tuple
    body: object
    scope: Scope


def bind(parameters, values):
    """A missing argument is nil, and one too many is dropped."""
    padded = list(values) + [None] * len(parameters)
    return dict(zip(parameters, padded))


def truthy(value):
    """As in Lua, only nil and false are false."""
    return value is not None and value is not False


def show(value, inside=()):
    if value is None:
        return "nil"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return "0" if value == 0 else f"{value:.14g}"
    if isinstance(value, list):
        if id(value) in inside:
            return "[...]"
        return "[" + ", ".join(show(item, (*inside, id(value))) for item in value) + "]"
    if isinstance(value, Closure):
        return "<function>"
    return value


def number(value):
    if not isinstance(value, float):
        raise Fault("type error", f"{show(value)} is not a number")
    return value


def equal(a, b):
    if isinstance(a, list):
        return a is b
    return type(a) is type(b) and a == b


ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "%": math.fmod}


def operate(op, a, b):
    if op in ("==", "!="):
        return equal(a, b) == (op == "==")
    if op == "+" and (isinstance(a, str) or isinstance(b, str)):
        text = show(a) + show(b)
        if len(text) > 100_000:
            raise Fault("range error", "the string is too long")
        return text
    if op in ORDER:
        if isinstance(a, str) and isinstance(b, str):
            return ORDER[op](a, b)
        return ORDER[op](number(a), number(b))
    a, b = number(a), number(b)
    if op in ("/", "%") and b == 0:
        raise Fault("range error", "division by zero")
    result = ARITHMETIC[op](a, b)
    if not math.isfinite(result):
        raise Fault("range error", "the number is too large")
    return result


def sequence(value):
    if not isinstance(value, (list, str)):
        raise Fault("type error", f"{show(value)} is not an array or a string")
    return value


def array(value):
    if not isinstance(value, list):
        raise Fault("type error", f"{show(value)} is not an array")
    return value


def get_item(target, index):
    """Reading outside the bounds gives nil."""
    items, i = sequence(target), number(index)
    if i.is_integer() and 0 <= i < len(items):
        return items[int(i)]
    return None


def set_item(target, index, value):
    """Writing just past the end appends."""
    items, i = array(target), number(index)
    if not i.is_integer() or i < 0 or i > len(items):
        raise Fault("range error", f"no place {show(i)} in the array")
    items[int(i) : int(i) + 1] = [value]


def pop_item(target):
    items = array(target)
    return items.pop() if items else None
