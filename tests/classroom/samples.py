"""The sample exports, the three asks that they answer, and ways to write more files like them."""

import zipfile
from pathlib import Path

from grader.classroom.submissions import Question, read_submissions
from grader.units import parse_unit

DATA = Path(__file__).parent / "data"


def ask(name, unit="", prompt="", problem=""):
    return Question(f"{problem}.{name}" if problem else name, problem or "key", name, prompt, parse_unit(unit))


KEY = [
    ask("By", "lbf", "Reaction at B"),
    ask("Mmax", "lbf*in", "Largest bending moment"),
    ask("n", "", "Factor of safety"),
]


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return path


def read(folder, content, questions=KEY, columns=None):
    return read_submissions([write(folder / "answers.csv", content)], questions, columns)


def answers(found):
    return [(attempt.id, *attempt.answers) for attempt in found.attempts]


def warned(found, *words):
    return any(all(word in warning for word in words) for warning in found.warnings)


def with_a_draft():
    """Moodle's grading worksheet, in which s001 has not handed in."""
    text = (DATA / "moodle_grading_worksheet.csv").read_text("utf-8")
    return text.replace("Submitted for grading", "Draft (not submitted)", 1)
