"""The last that the fork server imports."""

import gc

from keyjoint_worker.allocator import keep_freed_memory

gc.freeze()  # or each fork's collector touches, and so copies, all that was imported
gc.set_threshold(20_000)
keep_freed_memory()
