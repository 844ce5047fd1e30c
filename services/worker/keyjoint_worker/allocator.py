"""Keeping the memory that one chunk frees for the next.

By default glibc hands it back to the system at once, and taking it again page by page costs 6% of a chunk's time.
"""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h
_KEPT_BYTES = 64 * 2**20
_LARGEST_KEPT_ARRAY = 8 * 2**20  # larger ones would leave gaps in the heap


def keep_freed_memory() -> None:
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_TRIM_THRESHOLD, _KEPT_BYTES)
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT_ARRAY)
