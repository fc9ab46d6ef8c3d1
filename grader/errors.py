"""What the product says about bad input: one error root, and diagnostics that point into a spec."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

_SHOWN_COLUMNS = 160
_SHOWN_DIAGNOSTICS = 20


class GraderError(Exception):
    """Bad input. The message is complete: it names the place and the cause."""


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    text: str = field(repr=False)
    is_shipped: bool = False  # a file of the library, which is nobody's to mend


@dataclass(frozen=True)
class Span:
    source: Source
    start: int
    end: int
    call: Span | None = None  # inside a definition: where that was called

    @property
    def chain(self) -> list[Span]:
        """This, and the calls that led to it."""
        return [self, *self.call.chain] if self.call else [self]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def through(self, last: Span) -> Span:
        return Span(self.source, self.start, last.end, self.call)

    def excerpt(self, heading: str, label: str = "") -> list[str]:
        number, before = self.line, self.column - 1
        line = self.source.text[self.start - before :].partition("\n")[0].replace("\t", " ")
        skipped = 0 if before < _SHOWN_COLUMNS - 20 else before - 40
        line, indent = line[skipped : skipped + _SHOWN_COLUMNS], before - skipped
        width = max(1, min(self.end - self.start, len(line) - indent))
        return [
            f"{self.source.name}:{number}:{self.column}: {heading}",
            f"{number} | {line}",
            f"{' ' * len(str(number))} | {' ' * indent}{'^' * width} {label}".rstrip(),
        ]


@dataclass(frozen=True)
class Diagnostic:
    message: str
    span: Span | None = None
    help: str = ""
    label: str = ""
    severity: str = "error"
    omitted: tuple[str, ...] = ()  # where the fault is that something is left out: any one of these would do

    def __str__(self) -> str:
        lines = [f"{self.severity}: {self.message}"]
        if self.span:
            place, *calls = [each for each in self.span.chain if not each.source.is_shipped] or [self.span]
            lines = place.excerpt(lines[0], self.label if place is self.span else "")
            lines += [line for call in calls[:-1][:2] + calls[-1:] for line in call.excerpt("note: in this call")]
        return "\n".join(lines + [f"help: {self.help}"] * bool(self.help))


class SpecError(GraderError):
    """One or more faults in a spec."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    @property
    def is_omission(self) -> bool:
        """Whether its only fault is that an optional parameter or a property was left out."""
        return bool(self.diagnostics) and all(each.omitted for each in self.diagnostics)

    def __str__(self) -> str:
        shown = [str(diagnostic) for diagnostic in self.diagnostics[:_SHOWN_DIAGNOSTICS]]
        if hidden := len(self.diagnostics) - len(shown):
            shown.append(f"… and {hidden} more")
        return "\n\n".join(shown)


def spec_error(message: str, span: Span | None = None, help: str = "", label: str = "") -> SpecError:
    """Without a span, the compiler points at the expression that it is working on."""
    return SpecError(Diagnostic(message, span, help, label))


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A "did you mean" for the nearest choice, in any letter case."""
    folded = {choice.casefold(): choice for choice in reversed(list(islice(choices, 2000)))}
    typed = word[:100].casefold()
    # Two letters swapped is the commonest slip, which difflib rates poorly.
    nearest = sorted(difflib.get_close_matches(typed, folded, n=20), key=lambda choice: sorted(choice) != sorted(typed))
    return f"did you mean `{folded[nearest[0]]}`?" if nearest else otherwise
