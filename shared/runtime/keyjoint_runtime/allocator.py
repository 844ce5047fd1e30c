"""What the service's processes do with memory that they have freed."""

import ctypes
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h
_HAS_GLIBC = platform.libc_ver()[0] == "glibc"
_KEPT_BYTES = 64 * 2**20
_LARGEST_KEPT_ARRAY = 8 * 2**20  # larger ones would leave gaps in the heap
_POLARS_ALLOCATOR = "_RJEM_MALLOC_CONF"  # jemalloc's options, of which a later one overrides an earlier


def keep_freed_memory() -> None:
    """glibc would hand it back at once, and taking it again page by page costs 6% of a chunk's time."""
    _tell_glibc(_M_TRIM_THRESHOLD, _KEPT_BYTES)
    _tell_glibc(_M_MMAP_THRESHOLD, _LARGEST_KEPT_ARRAY)


def return_freed_memory() -> None:
    """Before work on arrays that are too large to reuse what has been kept."""
    if _HAS_GLIBC:
        ctypes.CDLL(None).malloc_trim(0)


def share_freed_memory() -> None:
    """Before polars is imported. With a heap for each thread, a long download takes a fifth more memory."""
    _tell_glibc(_M_ARENA_MAX, 1)
    os.environ[_POLARS_ALLOCATOR] = ",".join(filter(None, ["narenas:1", os.environ.get(_POLARS_ALLOCATOR)]))


def _tell_glibc(option: int, value: int) -> None:
    if _HAS_GLIBC:
        ctypes.CDLL(None).mallopt(option, value)
