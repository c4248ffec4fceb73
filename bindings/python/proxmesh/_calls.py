"""The calls into the library that are in progress, and their callbacks."""

import atexit
import functools
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, Optional

from . import _abi, _interrupts
from ._errors import OutsideDomain
from ._library import function

_EXIT_WAIT_SECONDS = 5.0
_exiting = False


class Call:
    """One call in progress. It collects what its callbacks raise."""

    def __init__(self, changing: Sequence[object], concurrent: bool) -> None:
        self.changing = changing
        self.concurrent = concurrent
        self.thread = threading.get_ident()
        self.active = True
        self.error: Optional[BaseException] = None
        # From one of the library's threads, which may serve another call.
        self.worker_error: Optional[BaseException] = None


# The calls that can call back, on any handle.
calling_back: set[Call] = set()


def _record(calls: list[Call], code: Optional[int],
            error: BaseException) -> Optional[int]:
    active = [call for call in list(calls) if call.active]
    own = [call for call in active if call.thread == threading.get_ident()]
    for call in own[-1:]:
        call.error = error if call.error is None else call.error
    for call in [] if own else active:
        call.worker_error = error
    function("set_last_error")(describe(error))
    return code


def describe(error: BaseException) -> bytes:
    try:
        text = f"{type(error).__name__}: {error}"
    except Exception:
        text = type(error).__name__
    return text.encode(errors="backslashreplace").replace(b"\0", b" ")


def make_callback(c_type: Any, body: Callable[..., Optional[int]],
                  calls: list[Call], failure_code: Optional[int]) -> Any:
    """A C callback that hands its exception to the one of `calls` it serves.

    `failure_code` is None for a callback that returns nothing.
    """
    def checked(*arguments: Any) -> Optional[int]:
        if failure_code is not None:
            leave_if_exiting()
            _interrupts.raise_if_urgent()
        code = body(*arguments)
        return _abi.CALLBACK_OK if code is None else code

    failed = functools.partial(_record, calls, failure_code)
    return c_type(functools.partial(_interrupts.shield, checked, failed))


def within_domain(body: Callable[..., None], *arguments: Any) -> int:
    try:
        body(*arguments)
    except OutsideDomain:
        return _abi.CALLBACK_OUTSIDE_DOMAIN
    return _abi.CALLBACK_OK


def leave_if_exiting() -> None:
    if _exiting and not _interrupts.on_main_thread() and not any(
            call.thread == threading.main_thread().ident
            for call in list(calling_back)):
        raise SystemExit


@atexit.register
def _end_daemon_solves() -> None:
    """Python would kill their threads inside C++ frames, which aborts."""
    global _exiting
    _exiting = True
    deadline = time.monotonic() + _EXIT_WAIT_SECONDS
    while calling_back and time.monotonic() < deadline:
        time.sleep(0.005)
