"""The base of the public classes whose data Rust holds."""

from typing import Any, Self

from .._pickling import reduce


class CoreWrapper:
    """Immutable, and created only by optread. A subclass is pickled through its `_state` and `_from_state`."""

    __slots__ = ()

    def __new__(cls, *args: object, **keywords: object) -> Self:
        raise TypeError(f"cannot create 'optread.{cls.__name__}' instances")

    def __init_subclass__(cls) -> None:
        # A pickle names its class within optread, so it could not restore a subclass.
        for base in cls.__bases__:
            if getattr(base, "__final__", False):
                raise TypeError(f"type 'optread.{base.__name__}' is not an acceptable base type")
        super().__init_subclass__()

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce(self)
