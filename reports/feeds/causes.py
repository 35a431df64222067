"""Find the original error behind those that a network library wraps round it."""

from typing import TypeVar

_Error = TypeVar("_Error", bound=BaseException)


def find_cause(error: BaseException, kind: type[_Error]) -> _Error | None:
    """Return the first error of this kind in the chain that led to `error`, if there is one."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, kind):
        cause = cause.__cause__ or cause.__context__
    return cause if isinstance(cause, kind) else None
