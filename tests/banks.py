"""Stand-ins for what Moodle and Canvas do with a question bank, and for the reports that they give back."""

import csv
import html
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

from moodle_xml_parser.parser import parse_string

from tests.cli.running import grader

CODE = re.compile(r"Version (\w+(?:-\w+)+)\.")


def exported(spec, format, variants=3, *more):
    out = spec.with_name("bank.xml" if format == "moodle" else "bank.zip")
    ran = grader("export", spec, "--format", format, "--variants", variants, "--out", out, *more)
    assert ran.status == 0, ran.err
    return (moodle_questions if format == "moodle" else canvas_questions)(out)


def plain(page):
    return html.unescape(re.sub(r"<[^>]*>", "", page))


class Question(NamedTuple):
    code: str
    page: str
    boxes: list
    feedback: str
    files: dict


def moodle_questions(path):
    """The gaps are read by a parser from PyPI."""
    parsed = parse_string(path.read_text(encoding="utf-8"))["cloze"]
    elements = ElementTree.parse(path).findall("question[@type='cloze']")
    return [
        Question(
            CODE.search(page := element.findtext("questiontext/text"))[1],
            page,
            [gap for gap in cloze.gaps if gap.sub_type != "UNKNOWN"],  # it takes any braces for a gap
            element.findtext("generalfeedback/text"),
            {each.get("name"): each.text for each in element.findall("questiontext/file")},
        )
        for cloze, element in zip(parsed, elements, strict=True)
    ]


def moodle_bands(gap):
    return [(*map(float, option.answer.split(":")), option.score, option.feedback) for option in gap.options]


def moodle_mark(gap, value):
    """The percentage and the feedback of the first alternative that matches."""
    matching = (
        rest for middle, reach, *rest in moodle_bands(gap) if abs(value - middle) <= reach + 1e-14 * abs(middle)
    )
    return tuple(next(matching, (0, None)))


def canvas_questions(path):
    """A box is the texts that a blank takes, or the ranges of a numerical question."""
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = ElementTree.fromstring(files["imsmanifest.xml"])
    assert {each.get("href") for each in manifest.findall(".//{*}file")} == set(files) - {"imsmanifest.xml"}
    quiz = ElementTree.fromstring(files[manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")])
    questions = []
    for item in quiz.findall(".//{*}section/{*}section/{*}item"):
        page = item.findtext("{*}presentation/{*}material/{*}mattext")
        blanks = item.findall(".//{*}response_lid")
        assert re.findall(r"\[(sg\d+_\w*)\]", page) == [each.get("ident").removeprefix("response_") for each in blanks]
        boxes = [[text.text for text in each.findall("{*}render_choice//{*}mattext")] for each in blanks]
        ranges = [tuple(float(bound.text) for bound in each) for each in item.findall(".//{*}or/{*}and")]
        feedback = item.findtext("{*}itemfeedback//{*}mattext")
        questions.append(Question(CODE.search(page)[1], page, boxes or [ranges], feedback, files))
    return questions


def _write(path, rows, encoding):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    return path


def moodle_report(path, attempts, with_text=True):
    """Each attempt is an id, and then for each of the quiz's places a question and what its boxes hold."""
    head = ["Last name", "First name", "ID number", "Status", "Started", "Completed", "Duration", "Grade/10.00"]
    kinds = ["Question", "Response"][not with_text :]
    rows = [head + [f"{kind} {n}" for n in range(1, len(attempts[0])) for kind in kinds]]
    for minute, (id, *places) in enumerate(attempts, 10):
        times = [f"14 September 2026  {hour}:{minute} AM" for hour in (8, 9)]
        rows.append([id.upper(), "Student", id, "Finished", *times, "1 hour", "0.00"])
        for question, typed in places:
            response = "; ".join(f"part {n}: {each}" for n, each in enumerate(typed, 1)).strip()
            rows[-1] += [plain(re.sub(r"\{.*?\}", "_____", question.page)), response or "-"][not with_text :]
    return _write(path, rows, "utf-8-sig")


def canvas_report(path, attempts):
    served = list({question.code: question for _, *places in attempts for question, _ in places}.values())
    head = ["name", "id", "sis_id", "section", "section_id", "section_sis_id", "submitted", "attempt"]
    head += [cell for n, each in enumerate(served, 9001) for cell in (f"{n}: {plain(each.page)}", "1.0")]
    rows, ids = [], [id for id, *_ in attempts]
    for at, (id, *places) in enumerate(attempts):
        time, number = f"2026-09-14 13:{10 + at}:00 UTC", ids[: at + 1].count(id)
        rows.insert(0, [f"Student {id.upper()}", 1000 + ids.index(id), id, "ME 301", 77, "ME301", time, number])
        cells = {each.code: ",".join(str(x).replace(",", "\\,") for x in typed) for each, typed in places}
        for each in served:
            rows[0] += [cells[each.code], "0.0"] if each.code in cells else ["", ""]
        rows[0] += [0, 1, "0.0"]
    return _write(path, [[*head, "n correct", "n incorrect", "score"], *rows], "utf-8")
