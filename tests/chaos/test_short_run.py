import pytest

from tests.chaos.faults import faults_for, freeze_worker
from tests.chaos.run import run
from tests.chaos.stage import SETUPS, Stage, postgresql_over_tcp

# With so short a lease, one item can meet several faults in a row.
QUICK = {"KEYJOINT_LEASE_SECONDS": 1.5, "KEYJOINT_MAX_ATTEMPTS": 20}
WITHOUT_THE_ATTEMPT_CHECK = """
from keyjoint_store import work
work._is_held = lambda held: work.work_items.c.id == held.id
"""


@pytest.fixture(scope="module")
def own_postgresql():
    """Not the shared one, since it is restarted."""
    with postgresql_over_tcp() as server:
        yield server


@pytest.mark.parametrize("setup", SETUPS)
def test_one_of_each_fault_loses_nothing(setup, request, tmp_path):
    server = request.getfixturevalue("own_postgresql") if setup == "postgresql" else None
    with Stage(tmp_path, setup, server, QUICK) as stage:
        outcome = run(stage, faults_for(setup), seed=1)
        assert outcome.struck.total() == len(faults_for(setup)) < outcome.verified
        if server:
            server.stop()
            with pytest.raises(AssertionError, match="no fault explains 503"):
                stage.client.ask("GET", "/v1/jobs")
            server.start()


def test_the_run_fails_without_the_attempt_check(own_postgresql, tmp_path):
    with (
        Stage(tmp_path, "postgresql", own_postgresql, QUICK, WITHOUT_THE_ATTEMPT_CHECK) as stage,
        pytest.raises(AssertionError, match="stored by a superseded attempt"),
    ):
        run(stage, [freeze_worker] * 3, seed=1, kinds=["solve"])
