"""How a worker starts itself afresh or, with arguments, starts a stand-in."""

import sys

from keyjoint_runtime.settings import load_settings

if len(sys.argv) > 1:
    from keyjoint_worker.stand_in import stand_in

    stand_in(load_settings(), int(sys.argv[1]), *sys.argv[2:])
else:
    from keyjoint_worker.main import run_worker

    sys.exit(run_worker(load_settings()))
