"""The `space` that a compiled operator gets. A named tuple would not do, as its `len` is wrong."""

from typing import Any, NamedTuple

from numba.core import cgutils, types
from numba.extending import intrinsic, make_attribute_wrapper, models, overload, register_model

from ...problems import Ints, Segment
from ...problems.read_only import read_only


class SpaceFields(NamedTuple):
    """The attributes of a `Segment` that compiled code can read."""

    low: Ints
    high: Ints
    starts: Ints
    items: int
    separators: int
    first_item: int
    data: Any

    @classmethod
    def of(cls, space: Segment, data: Any) -> "SpaceFields":
        counts = int(getattr(space, "items", len(space))), int(getattr(space, "separators", 0))
        return read_only(cls(space.low, space.high, space.starts, *counts, space.first_item, data))


class SpaceType(types.Type):
    """Numba's type for a space with these fields."""

    def __init__(self, fields: Any) -> None:
        self.members = list(zip(SpaceFields._fields, fields, strict=True))
        super().__init__(f"Space({fields})")


@register_model(SpaceType)
class _SpaceModel(models.StructModel):
    def __init__(self, manager: Any, kind: SpaceType) -> None:
        super().__init__(manager, kind, kind.members)


for _field in SpaceFields._fields:
    make_attribute_wrapper(SpaceType, _field, _field)


@overload(len)
def _length(space):  # type: ignore[no-untyped-def]
    if isinstance(space, SpaceType):
        return lambda space: len(space.low)


@intrinsic
def as_space(_: Any, fields: Any) -> Any:
    """In compiled code: the space with these `SpaceFields`."""

    def generate(target: Any, builder: Any, signature: Any, values: Any) -> Any:
        space = cgutils.create_struct_proxy(signature.return_type)(target, builder)
        for place, name in enumerate(SpaceFields._fields):
            setattr(space, name, builder.extract_value(values[0], place))
        target.nrt.incref(builder, fields, values[0])
        return space._getvalue()

    return SpaceType(fields)(fields), generate
