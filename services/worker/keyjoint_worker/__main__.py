"""How a worker starts itself afresh or, with arguments, starts a stand-in."""

import os
import select
import sys
import threading

is_loaded = threading.Event()


def _end_if_dismissed_while_loading() -> None:
    """Loading takes CPU time from the worker, whose next step would then be long too, and call another stand-in."""
    select.select([sys.stdin], [], [])
    if not is_loaded.is_set():
        os._exit(0)


if len(sys.argv) > 1:
    threading.Thread(target=_end_if_dismissed_while_loading, daemon=True).start()
    from keyjoint_runtime.settings import load_settings
    from keyjoint_worker.stand_in import stand_in

    is_loaded.set()
    stand_in(load_settings(), int(sys.argv[1]), *sys.argv[2:])
else:
    from keyjoint_runtime.settings import load_settings
    from keyjoint_worker.main import run_worker

    sys.exit(run_worker(load_settings()))
