import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    """The Chromium that is on the PATH."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        give_up = pytest.fail if os.environ.get("GRADER_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("the browser tests need `chromium` on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
