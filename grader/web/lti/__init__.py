"""LTI 1.3: the server as a tool inside an LMS. Only `grader serve --lti` imports it, and it needs the `lti` extra."""

from fastapi import FastAPI

from grader.web.lti.entrance import add_entrance
from grader.web.lti.settings import add_settings
from grader.web.lti.tool import Tool
from grader.web.site import Site


def add_lti(app: FastAPI, site: Site) -> None:
    """Scores go back only while `app.state.lti.courier` is running."""
    app.state.lti = tool = Tool(site)
    add_entrance(app, tool)
    add_settings(app, tool)
