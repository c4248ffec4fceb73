"""Owns the library's handles, and makes every call on them safe."""

import itertools
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar, NoReturn, Optional, TypeVar

from . import _abi, _calls, _interrupts
from ._calls import Call
from ._convert import to_c
from ._library import decode, failure, function

_Self = TypeVar("_Self", bound="Handle")
_tokens = itertools.count(1)


class Handle:
    """An object of the library, freed by close(), `with` or the collector.

    Callbacks hang on this object and on nothing global, so the collector can
    free a cycle that runs through one.
    """

    __slots__ = ("_pointer", "_owned", "_closed", "_destroy", "_calls",
                 "_callbacks", "_release", "_dependencies", "__weakref__")
    # The prefix of the C functions.
    _kind: ClassVar[str]
    # Whether several threads may read it at once.
    _shareable: ClassVar[bool] = True

    def __new__(cls: type[_Self], *_: Any, **__: Any) -> _Self:
        self = super().__new__(cls)
        self._set_up()
        return self

    def _set_up(self) -> None:
        self._closed = False
        # Popping is atomic, so just one thread destroys the handle.
        self._owned: list[Any] = []
        self._calls: list[Call] = []
        # Handles whose callbacks the library may call through this one.
        self._dependencies: tuple[Handle, ...] = ()
        self._callbacks: dict[int, tuple[Any, ...]] = {}
        # A built-in method runs no bytecode, so no signal can get lost in it.
        self._release = _abi.release_fn(self._callbacks.pop)

    def _create(self, name: str, *arguments: Any) -> None:
        self._destroy = function(f"{self._kind}_destroy")
        self._pointer = self._destroy.argtypes[0]()
        self._owned.append(self._pointer)
        call(name, *arguments, self._pointer)

    def _read(self, name: str, *arguments: Any, **settings: Any) -> int:
        return call(f"{self._kind}_{name}", self, *arguments, **settings)

    def _change(self, name: str, *arguments: Any, **settings: Any) -> int:
        return self._read(name, *arguments, changing=[self], **settings)

    def _callback(self, c_type: Any, body: Callable[..., Optional[int]],
                  failure_code: Optional[int] = _abi.CALLBACK_FATAL) -> Any:
        return _calls.make_callback(c_type, body, self._calls, failure_code)

    def _keep(self, *callbacks: Any) -> tuple[int, Any]:
        """The user_data and release that keep callbacks alive while needed."""
        token = next(_tokens)
        self._callbacks[token] = callbacks
        return token, self._release

    def _admit(self, new: Call) -> None:
        for other in list(self._calls):
            if (other is new or not other.active or other.concurrent
                    or new.concurrent):
                continue
            if other.thread == new.thread:
                if self in new.changing:
                    self._refuse("cannot be changed or run from a callback")
            elif (self in new.changing or self in other.changing
                  or not self._shareable):
                self._refuse("is in use on another thread")

    def _refuse(self, reason: str) -> NoReturn:
        raise failure(_abi.ERROR_STATE, f"this {type(self).__name__} {reason}")

    def _free_if_idle(self) -> None:
        if not self._closed or any(c.active for c in list(self._calls)):
            return
        try:
            pointer = self._owned.pop()
        except IndexError:
            return
        self._destroy(pointer)
        self._dependencies = ()

    def close(self) -> None:
        """Frees the object, after any call on it that is in progress."""
        self._closed = True
        self._free_if_idle()

    def __del__(self) -> None:
        # Uses no global: they may be gone when the interpreter shuts down.
        self._closed = True
        if self._owned:
            self._destroy(self._owned.pop())

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled")

    def _summary(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        summary = "closed" if self._closed else self._summary()
        return f"<proxmesh.{type(self).__name__}: {summary}>"


class Handles(list[Handle]):
    """An argument that is an array of handles."""


def require_handle(value: object, kind: type[Handle], name: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {value!r}")


def _argument(value: Any, name: str, c_type: Any) -> Any:
    if isinstance(value, Handles):
        return (c_type._type_ * len(value))(*(it._pointer for it in value))
    return value._pointer if isinstance(value, Handle) else to_c(
        value, name, c_type)


def _invoke(this: Call, name: str, arguments: Sequence[Any],
            allowed: Collection[int]) -> int:
    parameters = _abi.FUNCTIONS[name].parameters.items()
    status: int = function(name)(*(
        _argument(value, *typed)
        for value, typed in zip(arguments, parameters)))
    if this.error is not None:
        raise this.error
    if status == _abi.ERROR_CALLBACK and this.worker_error is not None:
        raise this.worker_error
    if status < 0 and status not in allowed:
        raise failure(status, decode(function("last_error")()))
    return status


def call(name: str, *arguments: Any, changing: Sequence[Handle] = (),
         allowed: Collection[int] = (), patient: bool = False,
         concurrent: bool = False, calls_back: bool = True) -> int:
    """Calls proxmesh_<name>, and raises an error status that is not allowed.

    The library runs without the GIL, so a handle that the call is `changing`
    must be its alone, unless the function is safe to call `concurrent`ly.
    """
    given = [value for value in arguments if isinstance(value, Handle)]
    given += [handle for value in arguments if isinstance(value, Handles)
              for handle in value]
    handles = given + [d for handle in given for d in handle._dependencies]
    this = Call(changing, concurrent)
    try:
        for handle in handles:
            handle._calls.append(this)
        for handle in handles:
            if handle._closed and handle in given:
                handle._refuse("is closed")
            handle._admit(this)
        if not (calls_back and any(handle._callbacks for handle in handles)):
            return _invoke(this, name, arguments, allowed)
        _calls.leave_if_exiting()
        _calls.calling_back.add(this)
        return _interrupts.holding(
            lambda: _invoke(this, name, arguments, allowed), patient)
    finally:
        # First, so that an interrupt below cannot leave a handle locked.
        this.active = False
        this.error = this.worker_error = None
        _calls.calling_back.discard(this)
        for handle in handles:
            if this in handle._calls:
                handle._calls.remove(this)
            handle._free_if_idle()
