"""The clauses of `given` and `ask`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from grader.errors import spec_error
from grader.graph import arithmetic as op
from grader.graph.nodes import GIVEN, Node, same
from grader.language.expressions import Expressions
from grader.language.givens import Given, Listed, Steps, steps, tidy
from grader.language.problem import Ask, Component, Mistake
from grader.language.syntax import Tree
from grader.units import MOMENT, RATIO, Unit, display_unit, hides_two_pi, parse_unit
from grader.vocabulary.basics.choices import Choice
from grader.vocabulary.core.dimensions import require
from grader.vocabulary.core.model import Model
from grader.vocabulary.core.values import Condition, Thing, Value, Vector, describe, number, stands_for
from grader.vocabulary.structures.cuts import Cut

MAX_ACCEPTED = 10


def written_unit(expressions: Expressions, tree: Tree, node: Node) -> Unit | None:
    """The first unit in an expression that suits its value."""
    dimension = op.dimension_of(node)
    units = (expressions.unit(part.unit) for part in tree.walk() if part.unit)
    return next((u for u in units if u.dimension == dimension and u.dimension.angle == dimension.angle), None)


def _fixed(expressions: Expressions, tree: Tree, unit: Unit) -> float:
    return tidy(unit.from_si(expressions.fixed(expressions.quantity(tree, unit), tree)))


def _difference(expressions: Expressions, tree: Tree, unit: Unit) -> float:
    """A step or a tolerance, which on a thermometer does not count from absolute zero."""
    if unit.offset and tree.kind == "number":
        written = expressions.unit(tree.unit) if tree.unit else unit
        if written.offset or written.dimension.temperature:
            return tidy(float(tree.text) * written.scale / unit.scale)
    return _fixed(expressions, tree, unit)


def _choices(expressions: Expressions, vary: Tree, unit: Unit) -> Steps | Listed:
    parts = vary.children
    if len(parts) == 3:
        low, high = (_fixed(expressions, end, unit) for end in parts[:2])
        return steps(low, high, _difference(expressions, parts[2], unit), vary.span)
    if len(parts) == 2:
        raise spec_error("this range needs a step", vary.span, "write `vary 300 .. 500 step 20`")
    if parts[0].kind != "list" or not parts[0].children:
        raise spec_error(
            "`vary` needs a range or a list", vary.span, "write `vary 300 .. 500 step 20` or `vary [3, 4]`"
        )
    items = parts[0].children
    if parts[0].unit:
        items = tuple(Tree("group", item.span, (item,), unit=parts[0].unit) for item in items)
    return Listed(tuple(_fixed(expressions, item, unit) for item in items))


def compile_given(expressions: Expressions, statement: Tree) -> Given:
    name, tree = statement.children[:2]
    value = expressions.value(tree)
    if not isinstance(value, Node):
        raise spec_error(f"a given is one number, but this is {describe(value)}", tree.span, "name it with `let`")
    unit = written_unit(expressions, tree, value) or display_unit(op.dimension_of(value), expressions.model.system)
    stated = tidy(unit.from_si(expressions.fixed(value, tree, "compute it with `let` instead")))
    vary = statement.clause("vary")
    node = expressions.model.graph.fresh(GIVEN, (), unit.dimension)
    choices = _choices(expressions, vary, unit) if vary else None
    written = tree.text if tree.kind == "number" and stated and len(tree.text) < 30 else ""
    return Given(name.text, node, unit, stated, choices, name.span, written)


def share(expressions: Expressions, tree: Tree, what: str) -> float:
    """`25 %` or `0.25`."""
    value = _fixed(expressions, tree, parse_unit(""))
    if not 0 <= value <= 1:
        raise spec_error(f"{what} must be between 0 % and 100 %", tree.span)
    return value


def is_percentage(tree: Tree) -> bool:
    return bool(tree.unit and tree.unit.text in ("%", "percent"))


def _tolerances(expressions: Expressions, statement: Tree, unit: Unit, default: float) -> tuple[float, float]:
    found: dict[bool, float] = {}
    for clause in statement.all("tolerance"):
        tree = clause.children[0]
        relative = is_percentage(tree)
        if relative in found:
            raise spec_error("an ask takes one relative and one absolute tolerance at most", clause.span)
        found[relative] = share(expressions, tree, "a tolerance") if relative else _difference(expressions, tree, unit)
        if found[relative] < 0:
            raise spec_error("a tolerance cannot be negative", tree.span)
    return (found.get(True, 0.0), found.get(False, 0.0)) if found else (default, 0.0)


def _takes_either_sign(node: Node) -> bool:
    return node.step.unsigned or (isinstance(node.owner, Thing) and node.owner.takes_either_sign(node))


def _component(model: Model, node: Node) -> Component | None:
    """The forces at a cut have no one direction: they point opposite ways on its two faces."""
    sign, dimension = 1, op.dimension_of(node)
    while node not in model.axes and (node.step is op.NEGATE or node.step.function is same):
        node, sign = node.inputs[0], -sign if node.step is op.NEGATE else sign
    if len(axes := model.axes.get(node, ())) != 1 or isinstance(node.owner, Cut):
        return None
    return Component(model, min(axes), sign, dimension == MOMENT or bool(dimension.angle))


def _refuse(statement: Tree, kinds: tuple[str, ...], how: str) -> None:
    for clause in statement.children:
        if clause.kind in kinds:
            raise spec_error(f"this does not apply to an ask that is answered {how}", clause.span)


def _asked(expressions: Expressions, statement: Tree, value: Value) -> Ask:
    name, stated, defined = statement.children[0], statement.clause("stated_unit"), statement.clause("value")
    place = defined.children[0] if defined else name
    unit = expressions.unit(stated)
    if isinstance(value, Condition | Choice):
        how = "with a name" if isinstance(value, Choice) else "yes or no"
        _refuse(statement, ("stated_unit", "tolerance", "unsigned", "exact", "modulo"), how)
        if isinstance(value, Choice):
            return Ask(name.text, value.node, unit, place.span, choice=value)
        return Ask(name.text, value.node, unit, place.span, is_yes_no=True)
    with expressions.at(place):
        node = op.hypot(*value) if isinstance(value, Vector) else number(value)
        dimension = op.dimension_of(node)
        if not stated and (dimension != RATIO or hides_two_pi(dimension, RATIO)):
            usual = display_unit(dimension, expressions.model.system).text
            raise spec_error(f"this is {dimension}, so the ask needs a unit", help=f"write `ask {name.text} [{usual}]`")
        require(node, unit.dimension, "{} was asked for")
    unsigned = _takes_either_sign(node) or bool(statement.clause("unsigned"))
    return Ask(name.text, node, unit, place.span, unsigned=unsigned, component=_component(expressions.model, node))


def _answer(expressions: Expressions, tree: Tree, ask: Ask) -> Node:
    if ask.choice:
        with expressions.at(tree):
            named = stands_for(expressions.whole(tree), keeping=Choice)
            if not isinstance(named, Choice | str):
                raise spec_error(f"an option's name in quotes is needed here, but this is {describe(named)}")
            return named.node if isinstance(named, Choice) else ask.choice.code(named)
    return expressions.condition(tree).node if ask.is_yes_no else expressions.quantity(tree, ask.unit)


def _mistake(expressions: Expressions, clause: Tree, ask: Ask) -> Mistake:
    tree, message, *credit = clause.children
    return Mistake(
        _answer(expressions, tree, ask), message.text, share(expressions, credit[0], "credit") if credit else 0
    )


def _parts(expressions: Expressions, statement: Tree, ask: Ask, vector: Vector) -> tuple[Ask, ...]:
    _refuse(statement, ("unsigned", "modulo", "accept", "mistake"), "with a vector")
    parts = [_called(ask, axis, f"{axis} component", node) for axis, node in zip("xyz", vector, strict=True)]
    if not (expect := statement.clause("expect")):
        return tuple(parts)
    tree = expect.children[0]
    with expressions.at(tree):
        if not isinstance(expected := expressions.value(tree), Vector):
            raise spec_error(f"a vector is needed here, but this is {describe(expected)}")
        if not any(part.unit for part in tree.walk()) and expected.dimension == RATIO:
            expected *= expressions.model.number(ask.unit.scale, ask.unit.dimension)
        nodes = [require(node, ask.unit.dimension) for node in expected]
    return tuple(replace(part, expect=node, expect_span=expect.span) for part, node in zip(parts, nodes, strict=True))


def _called(ask: Ask, suffix: str, what: str, node: Node) -> Ask:
    """No name in a spec has a dot."""
    return replace(ask, name=f"{ask.name}.{suffix}", node=node, prompt=f"{ask.prompt or ask.name}, {what}")


def _others(expressions: Expressions, statement: Tree, ask: Ask) -> Iterator[Ask]:
    for count, clause in enumerate(statement.all("accept")):
        if count == MAX_ACCEPTED:
            raise spec_error(f"this is past the limit of {MAX_ACCEPTED} `accept` clauses for an ask", clause.span)
        node = _answer(expressions, clause.children[0], ask)
        yield replace(_called(ask, f"alt{count or ''}", "also accepted", node), span=clause.span, second=True)


def compile_ask(expressions: Expressions, statement: Tree, value: Value, tolerance: float) -> Ask:
    ask = _asked(expressions, statement, value)
    if ask.is_number:
        if (exact := statement.clause("exact")) and statement.all("tolerance"):
            raise spec_error("an exact answer has no tolerance", exact.span, "leave out one of the two")
        default = 0.0 if exact or ask.node.step.exact else tolerance
        relative, absolute = _tolerances(expressions, statement, ask.unit, default)
        ask = replace(ask, relative=relative, absolute=absolute)
    if prompt := statement.clause("prompt"):
        ask = replace(ask, prompt=" ".join(prompt.children[0].text.split()))
    if points := statement.clause("points"):
        ask = replace(ask, points=_fixed(expressions, points.children[0], parse_unit("")))
        if ask.points < 0:
            raise spec_error("points cannot be negative", points.span)
    if modulo := statement.clause("modulo"):
        ask = replace(ask, modulo=_difference(expressions, modulo.children[0], ask.unit))
        if ask.modulo <= 0:
            raise spec_error("`modulo` must be positive", modulo.span)
    if isinstance(value, Vector):
        return replace(ask, parts=_parts(expressions, statement, ask, value))
    ask = replace(ask, others=tuple(_others(expressions, statement, ask)))
    if expect := statement.clause("expect"):
        ask = replace(ask, expect=_answer(expressions, expect.children[0], ask), expect_span=expect.span)
    return replace(ask, mistakes=tuple(_mistake(expressions, clause, ask) for clause in statement.all("mistake")))
