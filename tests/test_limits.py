"""Input past a limit is refused by name, in a process whose memory is capped. The benchmarks time these refusals."""

import subprocess
import sys

import pytest

from tests.limits import CASES
from tests.support import ROOT

resource = pytest.importorskip("resource", reason="this system cannot cap a process's memory")
MEMORY_CAP = 1_500_000_000


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_refused(case, tmp_path):
    arguments, status, cause = case(tmp_path)
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, preexec_fn=cap_memory, timeout=300)
    assert "Traceback" not in done.stderr
    assert done.returncode == status
    assert cause in done.stderr + done.stdout
    assert not (tmp_path.parent / "escaped.txt").exists()
