"""Values and signals of rill. A signal is an ordinary result, which the rules pass on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Signal:
    kind: str  # "break", "next", "return" or "error"
    value: object = None


@dataclass(eq=False)
class Obj:
    fields: dict


@dataclass(eq=False)
class Code:
    params: tuple
    body: object


def error(message):
    return Signal("error", message)


def stops(result):
    return isinstance(result, Signal)


def holds(value):
    return not (value is None or value is False)


def to_s(value, depth=0):
    match value:
        case None:
            return "nil"
        case bool():
            return str(value).lower()
        case str():
            return repr(value) if depth else value
        case Obj() if depth > 3:
            return "{...}"
        case Obj():
            return "{" + ", ".join(f"{k}: {to_s(v, depth + 1)}" for k, v in value.fields.items()) + "}"
        case Code():
            return "<method>"
    return str(value)


def same(a, b):
    """Objects and methods are equal only to themselves."""
    return type(a) is type(b) and a == b


def sized(value):
    big = len(value) > 10_000 if type(value) is str else abs(value) >= 10**100
    return error("too big") if big else value


def binop(op, a, b):
    match op, a, b:
        case "==", _, _:
            return same(a, b)
        case "!=", _, _:
            return not same(a, b)
        case "+", str(), _:
            return sized(a + to_s(b))
    if type(a) is not type(b) or type(a) not in (int, str):
        return error(f"bad operands for {op}")
    match op:
        case "<":
            return a < b
        case "<=":
            return a <= b
        case ">":
            return a > b
        case ">=":
            return a >= b
    if type(a) is str:
        return error(f"bad operands for {op}")
    match op:
        case "+":
            return sized(a + b)
        case "-":
            return sized(a - b)
        case "*":
            return sized(a * b)
    if b == 0:
        return error("divided by 0")
    return a // b if op == "/" else a % b


def get_field(target, name):
    if not isinstance(target, Obj):
        return error(f"no field {name}")
    return target.fields.get(name)


def set_field(target, name, value):
    if not isinstance(target, Obj):
        return error(f"no field {name}")
    target.fields[name] = value
    return value


def updated(base, names, values):
    """A copy of an object, with some fields added or replaced."""
    if not isinstance(base, Obj):
        return error("not an object")
    return Obj({**base.fields, **dict(zip(names, values))})


def frame(receiver, params, values):
    return {"self": receiver, **dict(zip(params, values))}


def leave(result):
    """What a caller sees of the result of a body."""
    match result:
        case Signal("return", value):
            return value
        case Signal("break" | "next"):
            return error("jump outside a loop")
    return result


def exits(result):
    """Whether this result of a loop's body ends the loop."""
    return stops(result) and result.kind != "next"


def after_loop(signal):
    return signal.value if signal.kind == "break" else signal
