"""Carries Ctrl-C, or what any signal handler raises, across the library.

Python runs a handler between any two bytecodes, including those of a ctypes
callback before its `try`, where an exception would be printed and lost. So
while the library can call back, the handlers are wrapped, and what they raise
is held until it can travel. A patient call, a solve, first ends its iteration
and so stays fit to continue. A second signal does not wait for that.
"""

import functools
import importlib
import itertools
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, Optional, TypeVar

_Result = TypeVar("_Result")
# The public functions look each answer up in an enum, which for all signals
# takes as long as the rest of a peer's poll.
_raw = importlib.import_module("_signal")
# SIGINT is restored last, so that Ctrl-C cannot cut the restoring short.
_SIGNALS = sorted(map(int, signal.valid_signals()), key=signal.SIGINT.__eq__)

# Only the main thread gets signals, and only it touches these.
_depth = 0
_patient = False
_held: Optional[BaseException] = None


def on_main_thread() -> bool:
    return threading.get_ident() == threading.main_thread().ident


def stop_wanted() -> bool:
    """Whether to end a solve. One inside another's callback has to finish."""
    return _held is not None and _depth == 1 and on_main_thread()


def raise_if_urgent() -> None:
    if _held is not None and not _patient and on_main_thread():
        raise _held


def shield(body: Callable[..., Any], failed: Callable[[BaseException], Any],
           _user_data: Any, *arguments: Any) -> Any:
    """The outermost frame of every callback, which no exception may leave."""
    try:
        return _exposed(body, arguments)
    except BaseException as error:
        return failed(error)


def _exposed(body: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return body(*arguments)


def _can_raise(frame: Optional[FrameType]) -> bool:
    while frame is not None and frame.f_code is not shield.__code__:
        if frame.f_code is _exposed.__code__:
            return True
        frame = frame.f_back
    return False


def _handle(handler: Callable[..., Any], number: int,
            frame: Optional[FrameType]) -> None:
    global _held, _patient
    try:
        handler(number, frame)
    except BaseException as error:
        if _depth == 0:
            raise
        _patient = _patient and _held is None
        _held = error
        if not _patient and _can_raise(frame):
            raise


def _wrap_handlers(wrappers: dict[int, Any]) -> None:
    handlers = map(_raw.getsignal, _SIGNALS)
    for number in itertools.compress(_SIGNALS, map(callable, handlers)):
        wrappers[number] = functools.partial(_handle, _raw.getsignal(number))
        _raw.signal(number, wrappers[number])


def _restore_handlers(wrappers: dict[int, Any]) -> None:
    for number, wrapper in wrappers.items():
        # A callback may have installed a handler that is meant to stay.
        if _raw.getsignal(number) is wrapper:
            _raw.signal(number, wrapper.args[0])


def holding(body: Callable[[], _Result], patient: bool = False) -> _Result:
    """Calls body, then raises what a signal handler raised meanwhile."""
    global _depth, _held, _patient
    if not on_main_thread():
        return body()
    outer = _depth
    wrappers: dict[int, Any] = {}
    try:
        _depth = outer + 1
        if outer == 0:
            _held, _patient = None, patient
            _wrap_handlers(wrappers)
        return body()
    finally:
        try:
            _restore_handlers(wrappers)
        finally:
            _depth = outer
        if outer == 0 and _held is not None:
            error, _held = _held, None
            raise error
