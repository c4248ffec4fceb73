"""What a solve found."""

from collections.abc import Iterator, Mapping
from typing import Any

from ._convert import Array


class Result(Mapping[str, Any]):
    """The solution `x`, `success` and table("results"), as attributes or keys.

    An absent result, such as the objective of a loss without values, is None.
    Iteration gives only the table, so dict(result) can be written as JSON.
    """

    def __init__(self, x: Array, values: Mapping[str, Any]) -> None:
        self.x = x
        # Converged, or as close as rounding allows.
        self.success = values["status"] in ("converged", "precision_limit")
        self._values = dict(values)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["_values"][name]
        except KeyError:
            raise AttributeError(f"there is no result {name!r}") from None

    def __getitem__(self, name: str) -> Any:
        if name in ("x", "success"):
            return getattr(self, name)
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *self._values})

    def __repr__(self) -> str:
        return f"<proxmesh.Result: {self.brief_report}>"
