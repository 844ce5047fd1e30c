import gc
import re

import pytest

from tests.support import forking, ordering
from tests.support.databases import BACKENDS, migrated, new_postgresql, new_sqlite, postgresql_server
from tests.support.memory import settle_after_imports
from tests.support.processes import Deployment, start_serve
from tests.support.rest import Api


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="a test that would be skipped fails")
    parser.addoption("--fresh-processes", action="store_true", help="start the installed command, and never fork it")
    parser.addoption("--may-skip", metavar="REGEX", help="with --no-skips, the reasons that are still accepted")


def pytest_configure(config):
    config.pluginmanager.register(ordering)


def pytest_collection():
    gc.disable()  # until `settle_after_imports`


def pytest_collection_finish():
    settle_after_imports()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    forking.turn_on(not (item.get_closest_marker("fresh_processes") or item.config.getoption("fresh_processes")))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _failed_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _failed_if_skipped((yield), collector.config)


def _failed_if_skipped(report, config):
    if report.skipped and config.getoption("no_skips") and not hasattr(report, "wasxfail"):
        reason, accepted = report.longrepr[2], config.getoption("may_skip")
        if not (accepted and re.search(accepted, reason)):
            report.outcome, report.longrepr = "failed", f"nothing may be skipped in this run. {reason}"
    return report


@pytest.fixture(scope="session")
def postgresql():
    with postgresql_server(fsync="off") as server:
        yield server


@pytest.fixture(scope="session")
def new_database(request, tmp_path_factory):
    """Makes an empty database of a backend, and returns its URL."""

    def create(backend):
        if backend == "sqlite":
            return new_sqlite(tmp_path_factory.mktemp("sqlite"))
        return new_postgresql(request.getfixturevalue("postgresql"))

    return create


@pytest.fixture(scope="session")
def shared_service(new_database, tmp_path_factory):
    """One `keyjoint serve` for each backend, with no keys. Chunks are small, so that small jobs have several."""
    started = {}

    def get(backend):
        if backend not in started:
            url = new_database(backend)
            settings = {"KEYJOINT_DATABASE_URL": url, "KEYJOINT_CHUNK_ROWS": 250}
            started[backend] = running.enter_context(start_serve(tmp_path_factory.mktemp("serve"), settings=settings))
            started[backend].database_url = url
        return started[backend]

    with ordering.until_last_use("shared_service") as running:
        yield get


@pytest.fixture(params=BACKENDS)
def service(request, shared_service):
    return shared_service(request.param)


@pytest.fixture
def api(service):
    """On each backend in turn."""
    with Api(service.address) as client:
        yield client


@pytest.fixture
def any_api(shared_service):
    """For what does not depend on the backend."""
    with Api(shared_service("sqlite").address) as client:
        yield client


@pytest.fixture(params=BACKENDS)
def deployment(request, new_database, tmp_path):
    """A migrated database. The test starts the broker and the parts."""
    with Deployment(tmp_path, migrated(new_database(request.param))) as parts:
        yield parts
