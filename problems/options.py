"""Typed options, for algorithms, operators, evaluators and generators alike."""

import inspect
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model

from .errors import InputError, unknown

Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]
Positive = Annotated[float, Field(gt=0)]


class Options(BaseModel):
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
        key = str(fault["loc"][0]) if fault["loc"] else ""
        reason = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            raise InputError(f"{owner}: {unknown(what, key, cls.model_fields)}")
        if fault["type"] == "missing":
            raise InputError(f"{owner}: the {what} {key!r} is missing. Add it.")
        if not key:
            raise InputError(f"{owner}: {reason}.")
        raise InputError(f"{owner}: the {what} {key} cannot be {fault['input']!r}. {reason}.")


def whole_number(name: str, value: Any, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} cannot be {value!r}. Give a whole number from {least} up.")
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
    return create_model(function.__name__, __base__=Options, **fields)


_KIND_BY_DEFAULT = {bool: bool, int: int | float, float: float, str: str}
