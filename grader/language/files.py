"""The files that a spec draws on: itself, those that it names with `use`, and the library's.

A name or a word is looked for in the file where it is written, then in those that it uses, and only then among the
built-in ones. So a new built-in word breaks no spec, and an author's own never changes what the library means.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import TypeVar

from grader.errors import Diagnostic, GraderError, Source, SpecError, spec_error
from grader.language import names
from grader.language.conditions import Conditions
from grader.language.definitions import DefinedWord, Definition
from grader.language.expressions import Expressions
from grader.language.instances import Instance
from grader.language.placing import Guesses
from grader.language.syntax import Tree, parse
from grader.vocabulary.core.model import LIBRARY, Model
from grader.vocabulary.core.values import Value, has_identity
from grader.vocabulary.core.words import Word
from grader.vocabulary.index import find_word, homes

T = TypeVar("T")

MAX_SPEC_MB = 1
MAX_USED_FILES = 50
MAX_CALL_DEPTH = 30


@cache
def library_file(name: str) -> list[Tree]:
    statements, errors = parse(Source(name, (LIBRARY / name).read_text(encoding="utf-8"), is_shipped=True))
    if errors:
        raise SpecError(*errors)
    return statements


class File:
    """The words and names of one file, each with the file that has it, which may be one that this uses."""

    def __init__(self, shelf: Shelf, folder: Path) -> None:
        self.shelf, self.folder = shelf, folder
        self.defined: dict[str, DefinedWord | None] = {}  # None where its definition is at fault
        self.named: dict[str, File] = {}
        self.read: Callable[[str], Value]
        self.is_whole = True  # or else what seems unknown may be in a file that could not be read

    def lookup(self, name: Tree) -> Value:
        if name.text in self.named:
            return self.named[name.text].read(name.text)
        if (value := names.built_in(self.shelf.model, name.text)) is None:
            raise names.unknown_name(name.text, self.named, self.word(name.text))
        return value

    def word(self, name: str) -> Word | None:
        word = self.defined[name] if name in self.defined else self.shelf.built_in(name)
        if word is None and (name in self.defined or not self.is_whole):
            raise SpecError  # it has been reported
        return word

    def words(self) -> Iterable[str]:
        return [*self.defined, *homes()]

    def is_stated(self, name: str) -> bool | None:
        return None

    def is_left_out(self, name: str) -> bool:
        return False


class Shelf:
    """Every file of one compilation. Faults that stop no other work are added to `errors`."""

    def __init__(self, model: Model, guesses: Guesses, errors: list[Diagnostic]) -> None:
        self.model, self.errors = model, errors
        self.conditions = Conditions(Expressions(model), guesses)
        self._files: dict[str, File] = {}
        self._opening: dict[str, Path] = {}
        self._instances: dict[Hashable, Instance] = {}

    def built_in(self, name: str) -> Word | None:
        home = homes().get(name, "")
        return self.library(home).defined[name] if home.endswith(".prob") else find_word(name)

    def library(self, name: str) -> File:
        if name not in self._files:
            self._files[name] = self._shared(LIBRARY / name, library_file(name))
        return self._files[name]

    def open(self, path: Path, statements: list[Tree], named: Collection[str], read: Callable[[str], Value]) -> File:
        """`read` gives the value of each of the file's own names."""
        file = File(self, path.parent)
        self._opening[os.path.realpath(path)] = path
        for statement in statements:
            try:
                if statement.kind == "use":
                    self._use(file, statement.children[0])
            except SpecError as error:
                self.errors += [replace(each, span=each.span or statement.span) for each in error.diagnostics]
                file.is_whole = False
        self._opening.popitem()
        for statement in statements:
            if statement.kind == "broken":
                file.is_whole &= not statement.span.text.startswith("use")
                file.defined |= {statement.text: None} if statement.span.text.startswith("define") else {}
            elif statement.kind == "define":
                self._define(file, statement)
        self._refuse_cycles(file)
        file.named |= dict.fromkeys(named, file)
        file.read = read
        return file

    def _shared(self, path: Path, statements: list[Tree]) -> File:
        """A file of definitions and constants."""
        for statement in statements:
            if statement.kind not in ("define", "let", "use", "text", "broken"):
                help = "it may hold `define`, `let`, `use` and `text`"
                raise spec_error(f"a file that is used cannot have `{statement.kind}`", statement.span, help)
        lets = tuple(statement for statement in statements if statement.kind == "let")
        constants = Definition(Tree("file", lets[0].span, lets)) if lets else None
        file = self.open(path, statements, constants.members if constants else (), lambda name: instance.read(name))
        if constants:
            instance = Instance(constants, {}, {}, file, self.conditions)
        return file

    def _use(self, file: File, name: Tree) -> None:
        used = self.library(name.text) if name.span.source.is_shipped else self._authors(file, name)
        file.is_whole &= used.is_whole
        _merge(file.defined, used.defined, name)
        _merge(file.named, used.named, name)

    def _authors(self, file: File, name: Tree) -> File:
        # A file named on Windows is the same file elsewhere.
        path = file.folder / name.text.replace("\\", "/")
        try:
            key = os.path.realpath(path)
            if key in self._opening:
                loop = [*list(self._opening.values())[list(self._opening).index(key) :], path]
                raise spec_error(f"these files use each other, in a cycle: {' → '.join(each.name for each in loop)}")
            if len(self._files) + len(self._opening) > MAX_USED_FILES:
                raise spec_error(f"a spec may use no more than the limit of {MAX_USED_FILES} files")
            text = "" if key in self._files else self.model.read(path, MAX_SPEC_MB, "file of definitions")
        except SpecError:
            raise
        except (GraderError, ValueError) as error:
            raise spec_error(str(error), name.span, "the path is relative to the file that names it") from None
        if key not in self._files:
            statements, errors = parse(Source(str(path), text))
            self.errors += errors
            self._files[key] = self._shared(path, statements)
        return self._files[key]

    def _define(self, file: File, statement: Tree) -> None:
        name = statement.children[0]
        try:
            if first := file.defined.get(name.text):
                span = first.definition.tree.span
                place = f"on line {span.line}" + f" of {span.source.name}" * (span.source is not name.span.source)
                raise spec_error(
                    f"`{name.text}` is already defined, {place}", name.span, "give one of them another name"
                )
            file.defined[name.text] = None
            file.defined[name.text] = DefinedWord(
                Definition(statement), partial(self._call, file, name.text), file.word
            )
        except SpecError as error:
            self.errors += error.diagnostics

    def _refuse_cycles(self, file: File) -> None:
        calls = {
            name: {call.text: call for call in word.definition.calls if file.defined.get(call.text)}
            for name, word in file.defined.items()
            if word
        }
        try:
            TopologicalSorter(calls).prepare()
        except CycleError as error:
            loop = error.args[1][::-1]
            message = f"a definition cannot call itself, as here in a cycle: {' → '.join(loop[:9])}"
            self.errors.append(Diagnostic(message, calls[loop[0]][loop[1]].span))
            file.defined = dict.fromkeys(file.defined)

    def _call(self, file: File, name: str, model: Model, /, **arguments: Value) -> Instance:
        """The same word on the same arguments is one thing, as the same step on the same inputs is one node."""
        word, call = file.defined[name], model.graph.span
        assert word and call
        key = (word, frozenset((name, _identity(value)) for name, value in arguments.items()))
        if key not in self._instances:
            if len(call.chain) > MAX_CALL_DEPTH:
                raise spec_error(f"definitions call one another more than the limit of {MAX_CALL_DEPTH} deep")
            instance = Instance(word.definition, word.parameters, arguments, file, self.conditions, call)
            instance.check()
            self._instances[key] = instance
        return self._instances[key]

    def authors_calls(self) -> Iterator[Instance]:
        """Of the definitions that are not the library's."""
        return (each for each in list(self._instances.values()) if not each.definition.tree.span.source.is_shipped)


def _merge(ours: dict[str, T], theirs: Mapping[str, T], use: Tree) -> None:
    for name, value in theirs.items():
        if ours.setdefault(name, value) is not value:
            raise spec_error(f"`{name}` is defined in this file, and also in one that is used before it", use.span)


def _identity(value: Value) -> Hashable:
    if isinstance(value, tuple):
        return tuple(map(_identity, value))
    return id(value) if has_identity(value) else value
