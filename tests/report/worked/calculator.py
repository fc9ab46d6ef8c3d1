"""Works out printed LaTeX as a reader with a calculator would, knowing nothing of the graph."""

import math
import re
from functools import cache
from statistics import NormalDist, median

from numpy.polynomial.legendre import leggauss

INCH, POUND = 0.0254, 4.4482216152605
PREFIXES = {"": 1, "G": 1e9, "M": 1e6, "k": 1e3, "c": 1e-2, "m": 1e-3, "µ": 1e-6, "u": 1e-6, "micro": 1e-6}
UNITS = dict.fromkeys(["m", "N", "Pa", "s", "W", "J", "K", "°C", "rad", "strain", "1"], 1.0)
UNITS |= dict.fromkeys(["rev", "cycle", "cycles", "Hz"], math.tau) | {"rpm": math.tau / 60, "min": 60, "h": 3600}
UNITS |= {"in": INCH, "ft": 12 * INCH, "lbf": POUND, "lb": POUND, "kip": 1e3 * POUND, "lbm": 0.45359237, "g": 1e-3}
UNITS |= {"psi": POUND / INCH**2, "ksi": 1e3 * POUND / INCH**2, "reyn": POUND / INCH**2, "hp": 6600 * POUND * INCH}
UNITS |= {"°F": 5 / 9, "°": math.pi / 180, "Btu": 1055.056, "L": 1e-3, "%": 0.01}
ZEROS = {r"\text{°C}": 273.15, r"\text{°F}": 459.67}
TOKEN = re.compile(r"\\(?:text|mathit)\{[^{}]*\}|\\[A-Za-z]+|\d+\.?\d*|\\.|\S")
CLOSING = {"(": ")", "[": "]", "{": "}", r"\lbrack": r"\rbrack", r"\lceil": r"\rceil", r"\lvert": r"\rvert"}
FUNCTIONS = {rf"\{name}": getattr(math, name) for name in ("sin", "cos", "tan", "exp")} | {
    r"\arcsin": math.asin,
    r"\arccos": math.acos,
    r"\arctan": math.atan,
    r"\ln": math.log,
    r"\log": math.log10,
    r"\max": max,
    r"\min": min,
    r"\Phi": NormalDist().cdf,
    r"\quantile": NormalDist().inv_cdf,
    r"\text{median}": lambda *values: median(values),
}
DS = r"\mathit{ds}"
ENDS = {"", "+", "-", ",", DS, *CLOSING.values()}


class UnreadableError(Exception):
    """It is no arithmetic, or has a symbol with no value."""


def unit_size(text):
    """From a table of its own, so that a wrong factor in the product's would show."""
    top, _, bottom = text.partition("/")
    if bottom:
        return unit_size(top) / math.prod(unit_size(part.strip("()")) for part in bottom.split("/"))
    size = 1.0
    for factor in text.translate(str.maketrans("⁻¹²³⁴⁵⁶", "-123456")).split("·"):
        root, name, power = re.fullmatch(r"(√?)(1|.*?)(-?\d?)", factor).groups()
        sizes = [
            each * UNITS[name[len(prefix) :]]
            for prefix, each in PREFIXES.items()
            if name.startswith(prefix) and name[len(prefix) :] in UNITS
        ]
        if not sizes:
            raise UnreadableError(text)
        size *= sizes[0] ** (int(power or 1) / (2 if root else 1))
    return size


@cache
def tokens_of(latex):
    for old, new in {r"\left|": r"\lvert ", r"\right|": r"\rvert ", r"\Phi^{-1}": r"\quantile"}.items():
        latex = latex.replace(old, new)
    return TOKEN.findall(re.sub(r"\\left|\\right|\\[, ]|(?<=\\log)_\{10\}", " ", latex))


class Calculator:
    def __init__(self, latex, known):
        self.tokens, self.known, self.s = [*tokens_of(latex), ""], known, None
        self.is_change = re.search("°[CF]⁻", latex)  # beside a coefficient of expansion, degrees are no reading

    def symbol(self):
        """The value of the longest known one that stands next."""
        if self.tokens[0][:1].isdigit() or self.tokens[0] in ("(", r"\frac"):
            return None
        found = [each for each in self.known if self.tokens[: len(tokens_of(each))] == tokens_of(each)]
        longest = max(found, key=lambda each: len(tokens_of(each)), default=None)
        if longest is None or self.tokens[len(tokens_of(longest))] in ("_", "'"):
            return None
        del self.tokens[: len(tokens_of(longest))]
        return self.known[longest]

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens[0] in wanted else None

    def sum(self):
        self.take("+")
        total = -self.product() if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            total += self.product() * (1 if sign == "+" else -1)
        return total

    def product(self):
        value = self.power()
        while self.tokens[0] not in ENDS:
            value = value / self.power() if self.take(r"\cdot", r"\times", "/") == "/" else value * self.power()
        return value

    def power(self):
        value = self.atom()
        if self.take("^"):
            return math.radians(value) if self.take(r"\circ") else value ** self.atom()
        return value

    def bracket(self, opening):
        values = [self.sum()]
        while self.take(","):
            values.append(self.sum())
        if not self.take(CLOSING[opening]):
            raise UnreadableError(self.tokens)
        return values

    def integral(self):
        assert self.take("_")
        first = self.atom()
        assert self.take("^")
        last, integrand, total = self.atom(), self.tokens, 0
        for x, weight in zip(*leggauss(20), strict=True):
            self.s, self.tokens = first + (last - first) * (x + 1) / 2, integrand.copy()
            total += weight * self.sum()
        assert self.take(DS)
        return total * (last - first) / 2

    def atom(self):
        if self.tokens[0] == "s" and self.s is not None:
            return self.take("s") and self.s
        if (value := self.symbol()) is not None:
            return value
        token = self.tokens.pop(0)
        if token in CLOSING:
            [value] = self.bracket(token)
            return {r"\lvert": abs, r"\lceil": math.ceil}.get(token, float)(value)
        if token in FUNCTIONS:
            return FUNCTIONS[token](*(self.bracket("(") if self.take("(") else [self.atom()]))
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\int":
            return self.integral()
        if token == r"\sqrt":
            return math.sqrt(self.atom())
        if token.startswith(r"\text"):
            return unit_size(token[6:-1])
        if not re.match(r"\d|\\pi|\\%", token):
            raise UnreadableError(token)
        if self.tokens[0] in ZEROS and not self.is_change:
            return (float(token) + ZEROS[self.tokens[0]]) * self.atom()
        if (
            token[0].isdigit()
            and re.fullmatch(r"\\text\{(?!median)[^\W\d]+\}", self.tokens[0])
            and self.tokens[1] != "^"
        ):
            return float(token) * self.atom()  # a unit is of one piece with its number, also after a stroke
        return {r"\pi": math.pi, r"\%": 0.01}.get(token) or float(token)


def calculate(latex, known=()):
    """In SI."""
    calculator = Calculator(latex, known)
    value = calculator.sum()
    assert calculator.tokens == [""], latex
    return value
