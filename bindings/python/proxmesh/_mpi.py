"""What a rank owes the others before its solver is attached."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from . import _abi
from ._calls import describe
from ._errors import Error, LibraryError
from ._handle import call
from ._library import decode, function

# After a gather has ended so, no other rank waits for this one.
_OUT_OF_STEP = ("aborted", "timeout", "transport_failed")


def handle_of(communicator: Any) -> Any:
    """The Fortran handle of an mpi4py communicator; a number is one."""
    if not hasattr(communicator, "py2f"):
        return communicator
    # While MPI is not running, py2f ends the process. Attaching says why not.
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is not None and (not mpi.Is_initialized() or mpi.Is_finalized()):
        return 0
    return communicator.py2f()


@contextlib.contextmanager
def aborting_peers(communicator: Any) -> Iterator[None]:
    """Ends the other ranks' solves if this rank's set-up raises.

    They wait for it to attach. Attaching no solver tells them the last error.
    """
    try:
        yield
    except BaseException as error:
        if communicator is not None and not (
                isinstance(error, Error) and error.status in _OUT_OF_STEP):
            with contextlib.suppress(Error, LibraryError, TypeError):
                function("set_last_error")(describe(error))
                call("mpi_attach_handle", None, handle_of(communicator), None)
        raise


def gather(communicator: Any, text: str) -> tuple[int, list[str]]:
    """This rank, and the text of each."""
    if communicator is None:
        return 0, [text]
    rank, texts = _abi.Int32(), _abi.Text()
    call("mpi_gather_handle", handle_of(communicator),
         text.encode(errors="replace"), rank, texts)
    return rank.value, decode(texts.value).split("\f")[:-1]
