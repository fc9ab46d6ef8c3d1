"""Declaring a word of the language. Its Python signature is its signature in a spec, and its docstring its manual."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from grader import units
from grader.errors import Diagnostic, SpecError, spec_error, suggest
from grader.graph.arithmetic import constant
from grader.graph.nodes import Node
from grader.vocabulary.core.dimensions import require
from grader.vocabulary.core.values import Condition, Option, Point, Thing, Value, Vector, describe, number

F = TypeVar("F", bound=Callable[..., Any])

Ratio = Annotated[Node, units.RATIO]
# These dimensions equal a ratio, and `Annotated` takes equal arguments for the same type, so each has a tag.
Angle = Annotated[Node, units.ANGLE, "angle"]
Turns = Annotated[Node, units.TURNS, "turns"]
Length = Annotated[Node, units.LENGTH]
Force = Annotated[Node, units.FORCE]
Moment = Annotated[Node, units.MOMENT]
Stress = Annotated[Node, units.STRESS]
Direction = Annotated[Vector, units.RATIO]
LengthVector = Annotated[Vector, units.LENGTH]
ForceVector = Annotated[Vector, units.FORCE]
MomentVector = Annotated[Vector, units.MOMENT]


class ArgumentError(SpecError):
    """Points at one argument of the call, where a plain `SpecError` points at all of it."""

    def __init__(self, parameter: str, message: str, help: str = "") -> None:
        super().__init__(Diagnostic(message, None, help))
        self.parameter = parameter


@dataclass(frozen=True)
class Parameter:
    """It takes `one` argument by position or by name, one only `by name`, or all `the rest` of either sort."""

    hint: Any
    is_required: bool
    takes: Literal["one", "by name", "the rest", "any names"] = "one"
    default: str = ""  # as a spec would write it
    title: str = ""


_TAKES: dict[Any, Any] = {
    inspect.Parameter.KEYWORD_ONLY: "by name",
    inspect.Parameter.VAR_POSITIONAL: "the rest",
    inspect.Parameter.VAR_KEYWORD: "any names",
}


@dataclass(eq=False)
class Word:
    name: str
    topic: str
    function: Callable[..., Value]

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """Without the function's first, which is the model."""
        hints = get_type_hints(self.function, include_extras=True)

        def declared(each: inspect.Parameter) -> Parameter:
            takes, default = _TAKES.get(each.kind, "one"), "" if each.default in (each.empty, None) else each.default
            is_required = each.default is each.empty and takes in ("one", "by name")
            return Parameter(
                hints[each.name],
                is_required,
                takes,
                str(default).lower() if isinstance(default, bool) else str(default),
            )

        return {name: declared(each) for name, each in list(inspect.signature(self.function).parameters.items())[1:]}

    def parameter(self, name: str) -> Parameter:
        """The one that takes the argument of this name."""
        return self.parameters.get(name) or list(self.parameters.values())[-1]

    @property
    def acts_at_first_point(self) -> bool:
        """Whether the load or support that it gives is all on the structure at its first argument, which is `P`."""
        return next(iter(self.parameters), "") == "P"

    @property
    def usage(self) -> str:
        def shown(name: str, parameter: Parameter) -> str:
            if parameter.takes in ("the rest", "any names"):
                return f"{name}…" if parameter.takes == "the rest" else f"{name} = …"
            return name if parameter.is_required and parameter.takes == "one" else f"{name} ="

        return f"{self.name}({', '.join(shown(*each) for each in self.parameters.items())})"


DECLARED: dict[str, Word] = {}


def word(topic: str, name: str = "") -> Callable[[F], F]:
    """Make a function a word. It takes the model, then arguments annotated with what a spec must pass.

    The annotations understood: `Node` or `Vector`, bare or `Annotated` with a dimension; a `Thing` class; `bool`;
    `str`; a `Literal` of bare words; `Option` for any bare word; `tuple[X, ...]` for a list; and unions of these.
    """

    def declare(function: F) -> F:
        declared = Word(name or function.__name__, topic, function)
        if DECLARED.setdefault(declared.name, declared) is not declared:
            raise TypeError(f"the word `{declared.name}` is declared twice")
        return function

    return declare


def alternatives(hint: Any) -> list[Any]:
    members = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    return [member for member in members if member is not NoneType]


def choices(hint: Any) -> list[str]:
    """The bare words that a parameter takes."""
    return [choice for member in alternatives(hint) if get_origin(member) is Literal for choice in get_args(member)]


def describe_hint(hint: Any) -> str:
    def one(member: Any) -> str:
        origin, arguments = get_origin(member), get_args(member)
        if origin is Annotated:
            if isinstance(arguments[1], Word):
                return f"what `{arguments[1].name}(…)` makes"
            if arguments[0] is Node:
                return str(arguments[1])
            return "a direction" if arguments[1] == units.RATIO else f"{arguments[1]} vector"
        if origin is Literal:
            return " or ".join(f"`{choice}`" for choice in arguments)
        if origin is tuple:
            return f"a list, each {describe_hint(arguments[0])}"
        plain = {Node: "a number", bool: "`true` or `false`", str: "text in quotes", Option: "a criterion"}
        plain |= {object: "anything"}
        return plain.get(member) or getattr(member, "noun", "a thing")

    # `typing` takes unions that differ only in order for one, so their order depends on what was imported first.
    return ", or ".join(sorted(map(one, alternatives(hint))))


def convert(value: Value, hint: Any, needed: str) -> Any:
    """The value as the annotation asks for it. `needed` starts the message, with `{}` for what is needed."""
    failure = None
    for member in alternatives(hint):
        try:
            if (converted := _convert(value, member, needed)) is not None:
                return converted
        except SpecError as error:
            failure = failure or error
    if failure:
        raise failure
    help = ""
    if isinstance(value, Option | str) and choices(hint):
        help = suggest(value if isinstance(value, str) else value.name, choices(hint))
    elif isinstance(value, Node) and "vector" in describe_hint(hint):
        help = "give it a direction, as in `-F * y`"
    raise spec_error(f"{needed.replace('{}', describe_hint(hint))}, but this is {describe(value)}", help=help)


def _convert(value: Value, hint: Any, needed: str) -> Any:
    """None where the value is of another kind altogether; an error where only its dimension is wrong."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Literal:
        name = value.name if isinstance(value, Option) else value
        return name if name in arguments else None
    if origin is tuple:
        return tuple(convert(item, arguments[0], needed) for item in value) if isinstance(value, tuple) else None
    if origin is Annotated and isinstance(arguments[1], Word):
        return value if isinstance(value, Thing) and value.made_by == arguments[1].name else None
    if origin is Annotated:
        found = _convert(value, arguments[0], needed)
        if isinstance(found, Vector):
            if arguments[1] == units.RATIO and found.dimension == units.LENGTH and not isinstance(found, Point):
                return found / found.magnitude  # a direction from one point to another
            checked = found.map(lambda part: require(part, arguments[1], needed))
            return found if checked.parts == found.parts else checked
        return found and require(found, arguments[1], needed)
    if hint is Node and isinstance(value, Thing) and value.as_number():
        return number(value)
    if hint is Vector and isinstance(value, Node) and constant(value) == 0:
        return Vector((value, value, value))
    if hint is Point and isinstance(value, Vector) and not isinstance(value, Point):
        return Point(_convert(value, LengthVector, needed.replace("{}", "a point")).parts)
    if hint is bool:
        known = constant(value.node) if isinstance(value, Condition) else None
        return None if known is None else bool(known)
    return value if isinstance(value, hint) else None
