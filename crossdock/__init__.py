"""Metaheuristics for cross-dock planning. The names in `__all__` are the whole public interface."""

from typing import Any

import lazy_loader

# A name is imported when it is first used, so that `import crossdock` loads no heavy library.
# __init__.pyi lists the names, for this and for type checkers.
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    return _public(name)
