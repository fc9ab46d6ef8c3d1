"""How an empirical fit is printed, and refused outside its range."""

from __future__ import annotations

import numpy as np

from grader.graph.nodes import Array, Fault
from grader.units import Dimension


def polynomial(coefficients: tuple[float, ...], variable: str) -> str:
    """As LaTeX, in rising powers."""

    def term(power: int, coefficient: float) -> str:
        mantissa, exponent = f"{abs(coefficient):e}".split("e")
        size = rf"{float(mantissa):g} \times 10^{{{int(exponent)}}}" if int(exponent) < -1 else f"{abs(coefficient):g}"
        factor = rf" \left({variable}\right)" + f"^{power}" * (power > 1) if power else ""
        return f"{'-' if coefficient < 0 else '+'} {size}{factor}"

    return " ".join(term(*each) for each in enumerate(coefficients)).removeprefix("+ ")


def in_units(of: str, unit: str) -> str:
    """An empirical fit takes a bare number."""
    return rf"\frac{{{of}}}{{\mathrm{{{unit}}}}}"


def outside(what: str, value: Array, low: float, high: float, dimension: Dimension, help: str) -> Fault:
    """A fit or a table asked for more than it covers. `what` reads on with "from … to …"."""
    bad = np.asarray((value < low - 1e-9 * abs(low)) | (value > high + 1e-9 * abs(high)))
    amounts = tuple((np.asarray(amount), dimension) for amount in (low, high, value))
    return Fault(bad, f"{what} from {{0}} to {{1}}, but here it is {{2}}", help, amounts)
