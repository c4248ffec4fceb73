"""Links over ZeroMQ, which carry a peer's messages."""

import contextlib
import math
import os
import time
from collections.abc import Iterable
from typing import Any, Optional, Union

from . import _abi
from ._calls import describe
from ._errors import Error, StateError
from ._handle import call, require_handle
from ._library import decode
from ._peer import Peer
from ._result import Result
from ._tables import NamedValues, option_text

# Python handles signals only between calls.
_SLICE_SECONDS = 0.1


def write_keys(path: Union[str, "os.PathLike[str]"]) -> None:
    """Makes a team's key file, which only its owner can read."""
    call("zmq_write_keys", path)


class ZmqLinks(NamedValues):
    """Listens on an address and dials its neighbors, until it is closed.

    Keywords are options from table("zmq_options"), such as `listen` and
    `keys`. links["name"] is a result from table("zmq_results").
    """

    __slots__ = ()
    _kind = "zmq"
    _table = "zmq_results"
    _shareable = False

    def __init__(self, *, neighbors: Union[str, Iterable[str]] = (),
                 **options: Any) -> None:
        self._create("zmq_create")
        options["neighbors"] = (neighbors if isinstance(neighbors, str)
                                else ",".join(neighbors))
        for name, value in options.items():
            if value is not None:
                self._change("set_option", name, option_text(name, value))
        self._change("open")

    def run(self, peer: Peer) -> Result:
        """The whole solve. A failure raises once the others know of it.

        After Ctrl-C the others wait, and it can be called again.
        """
        require_handle(peer, Peer, "peer")
        try:
            self._finish(peer)
        except StateError:
            raise
        except Exception as error:
            with contextlib.suppress(Error):
                peer.abort(decode(describe(error)))
                self._finish(peer)
            raise
        return peer.result()

    def _finish(self, peer: Peer) -> None:
        while call("zmq_run", self, peer, _SLICE_SECONDS,
                   changing=[self, peer], patient=True) == _abi.RUNNING:
            pass

    def gather(self, text: str, agent: int, agents: int, *, job: str = "",
               max_seconds: float = 0) -> list[Optional[str]]:
        """Gives this agent's text to all, and returns each agent's.

        If max_seconds is not 0 and passes first, those that lack are None.
        """
        end = time.monotonic() + (max_seconds or math.inf)
        seconds = min(max_seconds or math.inf, _SLICE_SECONDS)
        while (self._change("gather", job, agent, agents, text, seconds)
               == _abi.RUNNING and time.monotonic() < end):
            pass
        return [self._gathered(other) for other in range(agents)]

    def _gathered(self, agent: int) -> Optional[str]:
        text = _abi.Text()
        status = self._read("get_gathered", agent, text,
                            allowed=[_abi.ERROR_UNAVAILABLE])
        return decode(text.value) if status == _abi.OK else None

    def _summary(self) -> str:
        return str(self["address"] or "not listening")
