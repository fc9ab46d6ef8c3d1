"""Reads a worked solution as a student would, and checks each line with the values printed for its symbols."""

import math
import re
from collections import Counter, defaultdict
from itertools import pairwise
from operator import eq, ge, gt, le, lt, ne

from grader.report.worked.latex import summands
from tests.report.worked.calculator import UnreadableError, calculate

COMPARISONS = {"<": lt, ">": gt, r"\le": le, r"\ge": ge, r"\ne": ne, "=": eq}
SLACK = 3e-3  # what rounding each number of a line to four figures may add up to


def size_of(latex, known):
    return max(abs(calculate(re.sub(r"\\[lr]brack", "", term), known)) for term in summands(latex))


def assert_gives(latex, result, known, step):
    # A fit to an S-N line gives a bare count of cycles, and takes one in a N^b.
    is_count = "cycles" in result and not re.search("cycle|rev|rpm|Hz", latex)
    latex = re.sub(r"\\,\\text\{cycles\}(?=[^^]{0,12}\^)", "", latex)
    found, printed = calculate(latex, known) * (math.tau if is_count else 1), calculate(result, known)
    scale = (size_of(result, known) if len(summands(result)) > 1 else abs(printed)) or size_of(latex, known)
    assert abs(found - printed) <= SLACK * scale or found == printed, (found, printed, step)


def holds(latex, known):
    for word, join in ((r"\text{ or }", any), (r"\text{ and }", all)):
        if word in latex:
            return join([holds(part, known) for part in latex.split(word)])
    left, sign, right = [*re.split(r"(<|>|=|\\(?:le|ge|ne)\b)", latex), "", ""][:3]
    if not sign:
        raise UnreadableError(latex)
    left, right = calculate(left, known), calculate(right, known)
    return math.isclose(left, right, rel_tol=SLACK) if sign == "=" else COMPARISONS[sign](left, right)


def assert_balances(equation, known, step):
    """Its sides that are arithmetic, where a first one such as ΣM only names the rest."""
    sides = [side for side in equation.split("=") if not re.search(r"\\sum|\\int|\(s\)|\\mathit\{dM\}", side)]
    if len(sides) < 2:
        return False
    for left, right in pairwise(sides):
        scale = max(size_of(left, known), size_of(right, known))
        assert abs(calculate(left, known) - calculate(right, known)) <= SLACK * scale, (equation, step)
    return True


def results_of(steps):
    found = []
    for step in steps:
        try:
            found.append((step.symbol, calculate(step.result)) if step.symbol and step.result else None)
        except UnreadableError:
            found.append(None)
    return found


def read(parts):
    """Counts the lines that were checked and those that could not be, by kind. A wrong one is an AssertionError."""
    counts, cases = Counter(), defaultdict(dict)
    results = [results_of(part.steps) for part in parts]

    def count(kind, check, *arguments):
        try:
            counts[kind] += check(*arguments) is not False
        except UnreadableError:
            counts["unread " + kind] += 1

    def verdict(step, known):
        assert holds(step.numbers, known) == (step.result == "yes"), step

    for index, part in enumerate(parts):
        # A symbol means its value under this heading, or else its last. An unknown means its next.
        later = dict(each for own in results[: index - len(parts) - 1 or None : -1] for each in own[::-1] if each)
        unknowns = {name: later[name] for name in re.findall(r"in terms of \$([^$]+)\$", part.heading) if name in later}
        case = re.split(r"^Assuming |, with |, in terms of ", part.heading)[1:]
        earlier = cases[()] | cases[tuple(case[:1])] | cases[tuple(case)]
        here = dict(each for each in results[index][::-1] if each)
        for step, own in zip(part.steps, results[index], strict=True):
            known = later | earlier | unknowns | here | dict([own] if own else [])
            if not own and step.symbol and step.result:
                known[step.symbol] = here[step.symbol] = calculate(step.result, known)
            # A condition is first stated as what is wanted, and a sum such as NL/EA in letters of its own.
            is_law = step.numbers and "".join(step.equations[:1]).startswith(f"{step.symbol} =")
            for equation in step.equations[bool(is_law or step.title.startswith("Condition")) :]:
                count("equations", assert_balances, equation, known, step)
            if step.is_truth and step.numbers:
                count("comparisons", verdict, step, known)
            for side in (step.numbers, step.unconverted) if step.result and not step.is_truth else ():
                if side:
                    count("sums", assert_gives, side, step.result, known, step)
            here |= dict([own] if own else [])
        cases[tuple(case)] |= here
    return counts
