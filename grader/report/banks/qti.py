"""QTI 1.2 as Canvas imports it: a quiz with a group for each problem, which draws one of its variants.

Canvas draws each group apart from the others, and its numerical question has one box. So a variant with several asks
is one question of several blanks. Those compare text, and are given every rounded number within the tolerance.
"""

from __future__ import annotations

import hashlib
import io
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count
from xml.etree.ElementTree import Element, tostring

from markupsafe import Markup

from grader.classroom.course.assignment import Assignment
from grader.classroom.submissions.banks import CANVAS_BLANK, INSTRUCTION, canvas_blank
from grader.errors import GraderError
from grader.grading.bands import Band, right_bands
from grader.language.problem import Ask
from grader.language.solution import Solution
from grader.language.version_codes import boxes, version_code
from grader.report.banks.questions import (
    MAKER,
    Pictures,
    Progress,
    add,
    check_size,
    document,
    joined,
    question_pieces,
    solution_steps,
)

# Canvas throws away a text of over 16,384 characters, counted after it has lengthened the links to pictures.
_LONGEST_TEXT = 15_000
_LONGEST_TITLE = 200
# Canvas rounds a number to four decimal places.
_LEAST_TOLERANCE = 0.005
_MOST_ROUNDINGS = 400
_FULL_FIGURES = 6
_SETTINGS = "associatedcontent/imscc_xmlv1p1/learning-application-resource"


def write_qti(assignment: Assignment, solutions: Sequence[Solution], progress: Progress) -> bytes:
    codes = [[version_code(solution, row) for row in range(solution.size)] for solution in solutions]
    # Canvas replaces a quiz that it has imported under the same id.
    id = f"{MAKER}-{hashlib.sha256(repr((assignment.title, codes)).encode()).hexdigest()[:16]}"
    root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
    quiz = add(root, "assessment", ident=id, title=assignment.title[:_LONGEST_TITLE])
    groups, pictures = add(quiz, "section", ident="root_section"), Pictures("%24IMS-CC-FILEBASE%24/images")
    size, done, total = 0, 0, sum(map(len, codes))
    for number, (solution, own) in enumerate(zip(solutions, codes, strict=True), 1):
        points = f"{sum(item.points for item in assignment.items_of(solution.problem)):.10g}"
        title = solution.problem.title[:_LONGEST_TITLE]
        group = add(groups, "section", ident=f"{id}-{number}", title=title)
        selection = add(group, "selection_ordering/selection")
        add(selection, "selection_number", 1)
        add(selection, "selection_extension/points_per_item", points)
        for row, code in enumerate(own):
            progress(done, total)
            item = add(group, "item", ident=f"{id}-{code}", title=f"{title}, version {code}")
            _fill(item, assignment, solution, row, points, pictures)
            last = len(tostring(item, "utf-8"))
            check_size(size + last * (solution.size - row))
            size, done = size + last, done + 1
    check_size(size + sum(map(len, pictures.files.values())))
    files = {f"{id}/{id}.xml": document(root), f"{id}/assessment_meta.xml": _settings(id, assignment)}
    files |= {f"images/{name}": content for name, content in pictures.files.items()}
    return _zipped(files | {"imsmanifest.xml": _manifest(id, list(files))})


def _fill(item: Element, assignment: Assignment, solution: Solution, row: int, points: str, pictures: Pictures) -> None:
    asks = boxes(solution.problem)
    keys = [right_bands(solution, box, row) for box in asks]
    is_numerical = len(asks) == 1 and asks[0].is_number and all(each.tolerance >= _LEAST_TOLERANCE for each in keys[0])
    fields = add(item, "itemmetadata/qtimetadata")
    kind = "numerical_question" if is_numerical else "fill_in_multiple_blanks_question"
    for label, entry in (("question_type", kind), ("points_possible", points)):
        add(field := add(fields, "qtimetadatafield"), "fieldlabel", label)
        add(field, "fieldentry", entry)
    fewest, most = assignment.policy.significant_figures or (3, 3)
    figures = min(max(3, fewest), most)
    blanks = [canvas_blank(number, box.name) for number, box in enumerate(asks, 1)]
    advice = f"{INSTRUCTION}. {assignment.policy.figures_wanted}".rstrip()
    gaps = ["?"]
    if not is_numerical:
        advice = (
            f"{INSTRUCTION}, as a plain decimal such as 12300 or 0.0456. "
            f"Round it to {figures} significant figures, unless its box says otherwise."
        )
        gaps = [
            f"[{blank}]{_figures_note(box, key, figures)}" for blank, box, key in zip(blanks, asks, keys, strict=True)
        ]
    pieces = question_pieces(assignment, solution, row, version_code(solution, row), advice)
    # A word joiner keeps an author's brackets from being taken for a blank.
    text = joined([CANVAS_BLANK.sub("[\u2060\\1]", pictures.taken_from(piece)) for piece in pieces], gaps)
    if len(text) > _LONGEST_TEXT:
        raise GraderError(
            f"{solution.problem.path}: with its mathematics this question is {len(text):,} characters of HTML, and "
            f"Canvas has room for {_LONGEST_TEXT:,}; shorten the text, or split the asks between two problems"
        )
    shown = add(item, "presentation")
    add(shown, "material/mattext", f"<div>{text}</div>", texttype="text/html")
    marking = add(item, "resprocessing")
    add(marking, "outcomes/decvar", maxvalue="100", minvalue="0", varname="SCORE", vartype="Decimal")
    add(always := add(marking, "respcondition", **{"continue": "Yes"}), "conditionvar/other")
    add(always, "displayfeedback", feedbacktype="Response", linkrefid="general_fb")
    if is_numerical:
        _add_number(shown, marking, keys[0])
    else:
        accepted = (_spellings(*each, figures) for each in zip(asks, keys, strict=True))
        _add_blanks(shown, marking, dict(zip(blanks, accepted, strict=True)))
    # The solution's figures are left out, as they would lie among the course's files.
    if len(worked := pictures.taken_from(solution_steps(solution, row))) > _LONGEST_TEXT:
        answers = (f"{name} = {' or '.join(solution.right_answers(name, row))}" for name in solution.problem.asks)
        worked = Markup("<br>").join(answers)
    add(add(item, "itemfeedback", ident="general_fb"), "flow_mat/material/mattext", worked, texttype="text/html")


def _add_number(shown: Element, marking: Element, key: Sequence[Band]) -> None:
    """Canvas gives full marks for every range, whatever its score, so no slip can be listed."""
    box = add(add(shown, "response_str", ident="response1", rcardinality="Single"), "render_fib", fibtype="Decimal")
    add(box, "response_label", ident="answer1")
    for value, tolerance, *_ in key:
        rule = add(marking, "respcondition", **{"continue": "No"})
        add(either := add(rule, "conditionvar/or"), "varequal", _plain(value, 12), respident="response1")
        add(bounds := add(either, "and"), "vargte", _plain(value - tolerance, 12), respident="response1")
        add(bounds, "varlte", _plain(value + tolerance, 12), respident="response1")
        add(rule, "setvar", 100, varname="SCORE", action="Set")


def _add_blanks(shown: Element, marking: Element, blanks: dict[str, list[str]]) -> None:
    """Every text that a blank lists is right. Reports give the answers in the order of the blanks here."""
    ids = map(str, count(1001))
    for blank, texts in blanks.items():
        response = add(shown, "response_lid", ident=f"response_{blank}")
        add(response, "material/mattext", blank)
        choices = add(response, "render_choice")
        for text in texts:
            add(add(choices, "response_label", ident=next(ids)), "material/mattext", text, texttype="text/plain")
        rule = add(marking, "respcondition")
        add(rule, "conditionvar/varequal", choices[0].get("ident"), respident=f"response_{blank}")
        add(rule, "setvar", f"{100 / len(blanks):.2f}", varname="SCORE", action="Add")


def _plain(value: float, figures: int) -> str:
    return f"{Decimal(f'{value + 0.0:.{figures}g}'):f}"


def _enough_figures(band: Band, figures: int) -> int:
    """So many that the rounded reference is within tolerance."""
    enough = (
        each for each in range(figures, 12) if abs(float(_plain(band.value, each)) - band.value) <= band.tolerance
    )
    return next(enough, 12) if band.tolerance else 12


def _figures_note(box: Ask, key: Sequence[Band], figures: int) -> str:
    """An exact answer is marked as that already."""
    needed = _enough_figures(key[0], figures) if box.is_number and key[0].tolerance else figures
    return f" (to {needed} figures)" * (needed > figures)


def _roundings(band: Band, figures: int) -> Iterator[str]:
    """The numbers of so many figures within the band, from the nearest. Near zero there is no end to those."""
    top = math.floor(math.log10(abs(band.value) + band.tolerance))
    found: set[float] = set()
    for step in (10.0 ** (top - figures + 1), 10.0 ** (top - figures)):
        middle, reach = round(band.value / step), min(math.ceil(band.tolerance / step), _MOST_ROUNDINGS)
        found.update(float(_plain((middle + each) * step, figures)) for each in range(-reach, reach + 1))
    for value in sorted(found, key=lambda each: (abs(each - band.value), each))[:_MOST_ROUNDINGS]:
        yield _plain(value, figures)
        yield f"{Decimal(f'{value + 0.0:.{figures - 1}e}'):f}"


def _spellings(box: Ask, key: Sequence[Band], figures: int) -> list[str]:
    """The first is the reference."""
    if not box.is_number:
        names = [name for band in key for name in box.chosen(band.value) or [box.show(band.value)]]
        return list(dict.fromkeys([*names, *(re.sub(r"\s", "", name) for name in names)]))
    found = []
    for band in key:
        needed = _enough_figures(band, figures)
        texts = [_plain(band.value, each) for each in range(max(needed, _FULL_FIGURES), figures - 1, -1)]
        texts += _roundings(band, needed) if band.tolerance else [f"{band.value:.{places}f}" for places in range(5)]
        reach = band.tolerance + 1e-11 * abs(band.value)
        found += [text for text in texts if abs(float(text) - band.value) <= reach]
    return list(dict.fromkeys(found))


def _settings(id: str, assignment: Assignment) -> bytes:
    """Canvas would show the right answers at once, and its lists of them are long."""
    quiz = Element("quiz", identifier=id, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    settings = {"title": assignment.title[:_LONGEST_TITLE], "quiz_type": "assignment", "shuffle_answers": "false"}
    settings |= {"points_possible": f"{assignment.max_score:.10g}", "show_correct_answers": "false"}
    settings |= {"hide_results": "always", "allowed_attempts": "1", "scoring_policy": "keep_highest"}
    for tag, text in settings.items():
        add(quiz, tag, text)
    return document(quiz)


def _manifest(id: str, files: Sequence[str]) -> bytes:
    questions, settings, *pictures = files
    root = Element("manifest", identifier=f"{id}-manifest", xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1")
    add(about := add(root, "metadata"), "schema", "IMS Content")
    add(about, "schemaversion", "1.1.3")
    add(root, "organizations")
    resources = add(root, "resources")
    add(quiz := add(resources, "resource", identifier=id, type="imsqti_xmlv1p2"), "file", href=questions)
    add(quiz, "dependency", identifierref=f"{id}-file0")
    for number, path in enumerate([settings, *pictures]):
        kind = "webcontent" if number else _SETTINGS
        add(add(resources, "resource", identifier=f"{id}-file{number}", type=kind, href=path), "file", href=path)
    return document(root)


def _zipped(files: dict[str, bytes]) -> bytes:
    """With no dates, so that the same bank is the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
