"""Typed options, for algorithms, operators, evaluators and generators alike."""

import inspect
import math
import reprlib
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model

from ..tables.errors import InputError, unknown

Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]
Size = Annotated[int, Field(ge=1, le=100_000)]
"""A count that memory is set aside for."""
SizeOrZero = Annotated[int, Field(ge=0, le=100_000)]
Positive = Annotated[float, Field(gt=0)]


class OptionError(InputError):
    """A fault in one option, whose `key` lets a run file point to its line."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class Options(BaseModel):
    """Fields are options, and the docstring below a field is what `crossdock list` shows."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def redefault(cls, option: str, default: Any) -> Any:
        """For a subclass: this option with another default, and the same description."""
        return Field(default, description=cls.model_fields[option].description)

    @classmethod
    def parse(cls, given: Mapping[str, Any], owner: str, what: str = "option") -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            # A misspelt key also leaves the right one missing, and says more than that does.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        *tables, last = (fault["loc"] or ("",))[: None if fault["type"] == "extra_forbidden" else 2]
        model: Any = cls
        for table in tables if fault["type"] == "extra_forbidden" else ():
            kind = model.model_fields[table].annotation
            model = next(iter(get_args(kind)), kind)
        key = ".".join(str(part) for part in (*tables, last) if _is_key(part, fault["loc"], given))
        reason = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            message = unknown(what, last, model.model_fields)
        elif fault["type"] == "missing":
            message = f"the {what} {key!r} is missing. Add it."
        elif key:
            message = f"the {what} {key} cannot be {reprlib.repr(fault['input'])}. {reason}."
        else:
            message = f"{reason}."
        raise OptionError(f"{owner}: {message}", key)


def _is_key(part: object, place: tuple[Any, ...], given: Mapping[str, Any]) -> bool:
    """pydantic also puts indices and the names of types in an error's place."""
    inner = given.get(place[0]) if place else None
    return bool(place) and (part == place[0] or (isinstance(inner, dict) and part in inner))


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} cannot be {value!r}. Give a whole number from {least} up.")
    if int(value) > most:
        raise InputError(f"{name} is beyond the limit of {most:,}. Give fewer.")
    return int(value)


def options_of(function: Callable[..., Any], skip: int) -> type[Options]:
    """A function's parameters after the first `skip`, typed by annotation or else by default."""
    fields: dict[str, Any] = {}
    for parameter in list(inspect.signature(function, eval_str=True).parameters.values())[skip:]:
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        default = ... if parameter.default is parameter.empty else parameter.default
        kind = parameter.annotation
        if kind is parameter.empty:
            kind = _KIND_BY_DEFAULT.get(type(default), Any)
        fields[parameter.name] = (kind, default)
    return create_model(function.__name__, __base__=_Parameters, **fields)


class _Parameters(Options):
    # A made model has no source, and pydantic would take long to search for its docstrings.
    model_config = ConfigDict(use_attribute_docstrings=False)


_KIND_BY_DEFAULT = {bool: bool, int: int | float, float: float, str: str}
