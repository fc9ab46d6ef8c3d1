"""A name as the symbol that an engineer would write for it, in LaTeX."""

from __future__ import annotations

import re
from functools import lru_cache

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_CAPITAL = "Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ", strict=True))

_INDEX = r"max|min|avg|\d+[A-Za-z]?|[xyz]{1,2}"
# How a name with no underscore splits into a letter and its subscript: Mmax, Sut, RAy, sA, ka, sigma1.
_JOINED = [
    re.compile(rf"({'|'.join(GREEK)})({_INDEX}|[A-Z]\w*)"),
    re.compile(
        rf"(?!FS|SF|FoS|ID|OD)([A-Z])({_INDEX}|[A-Za-z]\d*|[A-Z][a-z]|[a-z][A-Z]|ut|uc|yc|sy|su|ts|fs|cr|all|allow|rev)"
    ),
    re.compile(rf"([^\W\d])({_INDEX}|[A-Z]{{1,3}})"),
    re.compile(r"([dknqr])([a-fimo-t])"),
    re.compile(r"(f|m)(c)"),
]
_VON_MISES = re.compile(r"^(?:sigma_)?(?:vm|von_mises)(?![^_])")
_WHOLE = {"EI": r"\mathit{EI}", "EA": r"\mathit{EA}", "GJ": r"\mathit{GJ}", "dT": r"{\Delta T}"}
_WHOLE |= {f"{axis}bar": rf"\bar{{{axis}}}" for axis in "xyz"}


def word_latex(word: str) -> str:
    """Letters and digits: a Greek letter by its name, one letter in italics, and more of them upright."""
    if word in GREEK:
        return rf"{{\{word}}}"
    return word if len(word) == 1 or word.isdecimal() else rf"\text{{{word}}}"


@lru_cache(maxsize=4096)
def name_latex(name: str) -> str:
    """An author's name as a symbol: what follows the first letter or word is its subscript."""
    head, *rest = re.findall(r"[^\W_]+", _VON_MISES.sub("sigma_prime", name)) or ["?"]
    if head in _WHOLE or head.removesuffix(head[-1]) in _WHOLE:
        whole = head if head in _WHOLE else head[:-1]
        indices = [*head.removeprefix(whole), *rest]
        return _WHOLE[whole] + f"_{{{','.join(map(word_latex, indices))}}}" * bool(indices)
    prime = "'" * ("prime" in rest)
    rest = [word for word in rest if word != "prime"]
    if head not in GREEK and (match := next(filter(None, (each.fullmatch(head) for each in _JOINED)), None)):
        head, rest = match[1], [match[2], *rest]
    return word_latex(head) + (f"_{{{','.join(map(word_latex, rest))}}}" if rest else "") + prime


def is_word(name: str) -> bool:
    """Whether it is prose, as `hoop` and `impact_factor` are, and so makes no symbol."""
    return name.startswith("by_") or bool(re.match(r"\\text\{[a-z]{2,}", name_latex(name)))


def arctangent(rise: float, run: float, above: str, below: str, half: bool = False) -> str:
    """The angle of the point (run, rise), or half of it, as it is found by hand, with its quadrant's turn."""
    sign = "-" if rise < 0 else "+"
    if abs(run) <= 1e-12 * abs(rise):
        return rf"{sign}{45 if half else 90}^\circ".lstrip("+") if rise else "0"
    angle = r"\frac{1}{2} " * half + rf"\arctan\left(\frac{{{above}}}{{{below}}}\right)"
    return angle + rf" {sign} {90 if half else 180}^\circ" * bool(run < 0)
