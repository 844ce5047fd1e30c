"""`serve`: the broker, the workers and the API, started, kept running and stopped together."""

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

import httpx

from keyjoint.errors import InputError
from keyjoint_api.settings import load_api_settings
from keyjoint_cli.serving import local_broker
from keyjoint_cli.serving.children import Child
from keyjoint_cli.serving.data_folder import DataFolder, holding
from keyjoint_cli.serving.preparation import address_of, limit_numpy_threads, listen, migrated
from keyjoint_runtime.logs import log, start_logging
from keyjoint_runtime.settings import Settings
from keyjoint_schedule.limits import load_limits

# -P: a folder named keyjoint in the working directory must not be imported in the package's place.
_KEYJOINT = (sys.executable, "-P", "-m", "keyjoint_cli")
_LOOK_SECONDS = 0.1
_PATIENCE_SECONDS = 15
_MOST_FALSE_STARTS = 3


def serve(settings: Settings, host: str, port: int, workers: int, on_ready: Callable[[str], None]) -> None:
    """Returns after Ctrl-C or SIGTERM. `on_ready` gets the service's address."""
    start_logging("serve", settings.log_level)
    load_limits()  # a bad one is refused here, and not by each child in turn
    load_api_settings()
    if settings.broker_url:
        from keyjoint_runtime.broker import Broker

        Broker(settings.broker).close()  # likewise
    stop_signals: list[int] = []
    with holding(settings.data) as folder:
        with migrated(settings) as database:
            listener = listen(database, host, port)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # nohup
                signal.signal(number, lambda received, _: stop_signals.append(received))

        limit_numpy_threads()  # for the children, which import NumPy before they could
        environment = os.environ | {"KEYJOINT_DATA": str(settings.data.resolve()), "TMPDIR": str(folder.scratch)}
        brokers = local_broker.prepared(settings, environment)
        # The socket stays ours, so requests wait rather than fail while the API starts again.
        api = Child("api", [*_KEYJOINT, "api", "--fd", str(listener.fileno())], environment, [listener.fileno()])
        others = [api, *(Child("worker", [*_KEYJOINT, "worker"], environment) for _ in range(workers))]
        try:
            _supervise([*brokers, *others], folder, address_of(listener), workers, on_ready, stop_signals)
        finally:
            log("stopping")
            listener.close()
            _stop(others, settings.shutdown_seconds + 2)
            _stop(brokers, 2)


def _supervise(
    children: list[Child],
    folder: DataFolder,
    address: str,
    workers: int,
    on_ready: Callable[[str], None],
    stop_signals: list[int],
) -> None:
    is_announced, started = False, time.monotonic()
    while not stop_signals:
        if sum(child.keep_running() for child in children):
            folder.record(child.pid for child in children if child.pid)
        if not is_announced:
            if broken := [child.name for child in children if child.deaths >= _MOST_FALSE_STARTS]:
                raise InputError(f"the {broken[0]} does not start: see its errors above")
            # With a broker of the user's that is down, submissions are still taken.
            is_announced = _is_ready(
                address, workers, is_enough_to_answer=time.monotonic() - started > _PATIENCE_SECONDS
            )
            if is_announced:
                on_ready(address)
        time.sleep(_LOOK_SECONDS)


def _is_ready(address: str, workers: int, is_enough_to_answer: bool) -> bool:
    with suppress(httpx.HTTPError):
        answer = httpx.get(f"{address}/readyz", timeout=1, trust_env=False, verify=False)  # plain HTTP
        return is_enough_to_answer or not workers or (answer.is_success and answer.json()["workers"] >= workers)
    return False


def _stop(children: list[Child], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for child in children:
        child.ask_to_stop()
    for child in children:
        child.stop_by(deadline)
