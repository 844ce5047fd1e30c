"""The order of the tests, and which of them run in one process.

Those that share the browser or the service run together, so that each is started once and stopped early: an idle
service still takes CPU time. The other tests go by files, the long ones first.
"""

from contextlib import ExitStack

import pytest

_SHARED = ("browser", "shared_service")
_LONG_FILES = ("service", "chaos", "webhooks", "servers", "packaging")
_SHORT_FILES = "schedule"  # last, so that no process is left alone with a long one
_STILL_USED = pytest.StashKey[set]()
_open = {}


def until_last_use(fixture):
    """For a fixture in `_SHARED`. What it opens here is closed once no test that is left asks for it."""
    _open[fixture] = ExitStack()
    return _open[fixture]


@pytest.hookimpl(tryfirst=True)  # xdist reads the marks in the same hook
def pytest_collection_modifyitems(items):
    def place(item):
        folder = item.path.parent.name
        rank = _LONG_FILES.index(folder) if folder in _LONG_FILES else len(_LONG_FILES) + (folder == _SHORT_FILES)
        return (*_SHARED, None).index(_first_shared(item)), rank

    items.sort(key=place)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_first_shared(item) or f"{item.path.parent.name}.{item.path.stem}"))


def pytest_collection_finish(session):
    used = set()
    for item in reversed(session.items):
        used = item.stash[_STILL_USED] = used | set(_SHARED).intersection(item.fixturenames)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    for fixture in _open.keys() - item.stash[_STILL_USED]:
        _open.pop(fixture).close()


def _first_shared(item):
    return next((name for name in _SHARED if name in item.fixturenames), None)
