import sys

import pytest

from grader.cli import progress


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_sees_it(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with progress.progress("Marking") as report:
        report(1, 2)
    out, err = capsys.readouterr()
    assert (out, "Marking: 50 %" in err) == ("", is_terminal)
