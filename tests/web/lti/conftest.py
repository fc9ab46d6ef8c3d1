from contextlib import ExitStack

import pytest

from tests.homework import WEEK_1, write_course
from tests.web.lti.campus import ANN, BOB, Server
from tests.web.lti.stand_in import running


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def campus(stack, tmp_path, clock):
    """Makes a server and an LMS that is registered with it, whose course `A` is the main class."""

    def make(product="moodle", users=(ANN, BOB), spec=None, **options):
        clock.set(WEEK_1)
        server = Server(stack, spec or write_course(tmp_path), clock, **options)
        server.register(lms := stack.enter_context(running(product, clock)))
        server.admit(lms, "A", users)
        return server, lms

    return make
