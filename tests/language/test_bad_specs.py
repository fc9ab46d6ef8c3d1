"""Each spec in `bad_specs/` is refused with the message in the `.txt` file beside it."""

from pathlib import Path

import pytest

from grader.errors import SpecError
from grader.language.compiler import compile_problem
from tests.support import nominal

BAD_SPECS = sorted((Path(__file__).parent / "bad_specs").glob("*.prob"))


@pytest.mark.parametrize("path", BAD_SPECS, ids=lambda path: path.stem)
def test_message(path):
    with pytest.raises(SpecError) as caught:
        nominal(compile_problem(path.read_text(encoding="utf-8"), Path(path.name)))
    assert f"{caught.value}\n" == path.with_suffix(".txt").read_text(encoding="utf-8")
