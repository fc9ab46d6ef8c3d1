import openpyxl

from grader.classroom.course.loading import load_assignment
from grader.classroom.scoring import class_results
from tests.classroom.samples import warned
from tests.classroom.small_class import assignment_file, graded, right_answers, scores


def test_rows_stay_with_their_students_across_batches_and_attempts(tmp_path, monkeypatch):
    monkeypatch.setattr(class_results, "_BATCH", 2)
    ids = [f"s{number}" for number in range(5)]
    table = "id,a,b\ns1,0,0\n" + "".join(f"{id},{right_answers(tmp_path, id)}\n" for id in ids) + "s2,0,0\n"
    result = graded(tmp_path, table, settings='seed = "x"\nattempt = "best"')
    assert scores(result) == dict.fromkeys(ids, 2)
    typed = [[float(mark.typed) for mark in student.marks] for student in result.students]
    assert result.references.tolist() == typed
    assert result.solutions[0].answers["a"].tolist() == [row[0] for row in typed]


def test_a_key_that_many_disagree_with_is_doubted(tmp_path):
    result = graded(tmp_path, "id,a,b\ns1,20,41\ns2,20,41.1\ns3,20,41\ns4,20,30\n")
    assert warned(result, "pull.b", "key may be wrong", "3 students", "41 N")
    assert [(item.student, item.key) for item in result.review] == [("", "pull.b")]
    assert result.statistics["pull.b"].share_correct == 0.25


def test_a_numeric_cell_is_not_doubted_under_a_decimal_comma(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "a", "b"], ["s1", 20.125, "30,125"]):
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assignment = load_assignment(assignment_file(tmp_path, 'decimal_mark = ","'))
    submissions = class_results.submissions_for(assignment, [tmp_path / "class.xlsx"])
    marks = class_results.grade_class(assignment, submissions).students[0].marks
    assert [(mark.value, mark.review) for mark in marks] == [(20.125, False), (30.125, True)]
