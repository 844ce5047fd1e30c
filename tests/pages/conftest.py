import pytest
from playwright.sync_api import expect, sync_playwright

from tests.pages.visits import Visit
from tests.support.command import csv_records
from tests.support.ordering import until_last_use
from tests.support.programs import CHROMIUM
from tests.support.rest import Api

QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic --no-first-run"

expect.set_options(timeout=60_000)  # only stops a hang


@pytest.fixture(scope="session")
def browser():
    """One profile for all tests, so that they share its cache. The pages keep their state in the tab alone."""
    program = CHROMIUM.path
    # Playwright keeps an event loop running, which other tests must not find.
    with until_last_use("browser") as running:
        playwright = running.enter_context(sync_playwright())
        chromium = running.enter_context(playwright.chromium.launch(executable_path=program, args=QUIET.split()))
        yield chromium.new_context(viewport={"width": 1280, "height": 900})


@pytest.fixture(scope="session")
def rest(shared_service):
    with Api(shared_service("sqlite").address) as client:
        yield client


@pytest.fixture
def visit(browser, rest):
    with Visit(browser, rest.address) as opened:
        yield opened


@pytest.fixture(scope="session")
def tower(rest):
    """A job, with its `rows` as the CSV download has them."""
    job = rest.solve(rest.get("/v1/examples/tower.csv?joints=600").content, name="tower.csv")
    return job | {"rows": csv_records(rest.get(job["links"]["results_csv"]).content.decode("utf-8-sig"))}
