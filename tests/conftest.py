import logging
import logging.handlers
import sys

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "expects_error: may log an ERROR to the curvlab logger")


def pytest_itemcollected(item):
    if "browser" in getattr(item, "fixturenames", ()):
        item.add_marker(pytest.mark.browser)


@pytest.fixture(autouse=True)
def no_logged_error(request):
    """Widget callbacks cannot raise into a test, so they log, and the log is checked here."""
    recorder = logging.handlers.BufferingHandler(capacity=sys.maxsize)
    recorder.setLevel(logging.ERROR)
    logger = logging.getLogger("curvlab")
    logger.addHandler(recorder)
    yield
    logger.removeHandler(recorder)
    if recorder.buffer and not request.node.get_closest_marker("expects_error"):
        logged = "\n".join(map(recorder.format, recorder.buffer))
        pytest.fail(f"curvlab logged an error:\n{logged}", pytrace=False)


@pytest.fixture(scope="module")
def browser():
    # Not for the whole run: while Playwright is up, no other test could start an event loop.
    from support.browser import chromium

    with chromium(prefer_shell=True) as browser:
        yield browser


@pytest.fixture
def page(browser):
    from support.browser import new_page

    with new_page(browser) as page:
        yield page


@pytest.fixture(scope="module")
def _tab(browser):
    from support.browser import new_page

    with new_page(browser) as page:
        yield page


@pytest.fixture
def tab(_tab):
    """One page for all the tests of a file, wiped between them."""
    from support.browser import borrowed

    with borrowed(_tab) as page:
        yield page
