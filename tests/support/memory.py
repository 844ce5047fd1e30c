"""Less time spent on memory in the tests' own processes."""

import gc

from keyjoint_runtime.allocator import keep_freed_memory


def settle_after_imports():
    gc.freeze()  # or the collector walks all that was imported again and again, which in a fork also copies it
    gc.set_threshold(20_000)
    gc.enable()
    keep_freed_memory()
