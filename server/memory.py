"""Giving back the memory of a large job, which a long-running server would otherwise keep."""

import ctypes
import gc
import sys


def give_memory_back() -> None:
    gc.collect()
    # glibc keeps what was freed until it is asked. Other C libraries lack the function.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
