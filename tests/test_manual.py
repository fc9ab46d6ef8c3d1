"""The manual's specs, assignments, commands and scripts all run, and its links and generated page are current."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from grader.classroom.course.loading import load_assignment
from grader.vocabulary.index import INDEX
from tests import vocabulary_reference
from tests.cli.running import grader
from tests.support import ROOT, SPECS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if re.search("^```(prob|sh|toml|python)", page.read_text("utf-8"), re.MULTILINE)]


def run_block(language, text, folder):
    if language == "prob":
        (folder / "example.prob").write_text(text, encoding="utf-8")
        for command in ("verify", "explain"):
            ran = grader(command, "example.prob")
            assert ran.status == 0, ran.out + ran.err
    elif language == "toml" and "problems" in text:
        (folder / "specs/example.toml").write_text(text, encoding="utf-8")
        assert load_assignment(folder / "specs/example.toml").items
    elif language == "sh":
        for program, *arguments in map(shlex.split, text.splitlines()):
            ran = grader(*arguments)
            assert (program, ran.status) == ("grader", 0), ran.out + ran.err
    elif language == "python":
        script = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{text}"
        done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(SPECS, tmp_path / "specs", ignore=shutil.ignore_patterns("*.fingerprint"))
    shutil.copytree(ROOT / "submissions", tmp_path / "submissions")
    monkeypatch.chdir(tmp_path)
    for language, name, text in FENCE.findall(page.read_text(encoding="utf-8")):
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
        else:
            run_block(language, text, tmp_path)


def test_the_readme_shows_what_check_prints():
    blocks = [text for _, _, text in FENCE.findall(PAGES[0].read_text(encoding="utf-8"))]
    index = next(index for index, text in enumerate(blocks) if text.startswith("grader check"))
    _, command, spec, *answers = shlex.split(blocks[index])
    printed = grader(command, ROOT / spec, *answers).out
    for line in blocks[index + 1].splitlines():
        assert line.removesuffix("…") in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]+`", "code", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_vocabulary_reference_is_current():
    for path, text in {INDEX: vocabulary_reference.index(), **vocabulary_reference.pages()}.items():
        assert path.read_text(encoding="utf-8") == text, "run `python -m tests.vocabulary_reference`"


def test_every_problem_and_page_is_in_an_index():
    by_chapter, readme = (path.read_text(encoding="utf-8") for path in (ROOT / "docs/problems.md", PAGES[0]))
    assert [spec.name for spec in SPECS.glob("*.prob") if f"specs/{spec.name})" not in by_chapter] == []
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
