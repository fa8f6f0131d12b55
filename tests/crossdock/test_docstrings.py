"""Every public name explains each of its parameters, and every module says what it is for."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import crossdock
from helpers import ROOT


def ours(part):
    return getattr(part, "__module__", "").startswith("crossdock.")


def public_callables():
    for name in crossdock.__all__:
        part = getattr(crossdock, name)
        if inspect.isfunction(part) or (inspect.isclass(part) and not issubclass(part, Exception)):
            yield pytest.param(part, id=name)
        for method, member in inspect.getmembers(part) if inspect.isclass(part) else ():
            is_own = method not in ("parse", "redefault") and not method.startswith("_")
            if is_own and inspect.isroutine(member) and ours(member):
                yield pytest.param(member, id=f"{name}.{method}")


@pytest.mark.parametrize("part", list(public_callables()))
def test_each_parameter_is_explained(part):
    text = inspect.getdoc(part)
    if inspect.isclass(part):
        text = "\n".join(kind.__doc__ or "" for kind in part.__mro__ if ours(kind))
    assert text
    for name in inspect.signature(part).parameters.keys() - {"self", "data"}:
        assert re.search(rf"`{name}`|^\s+\**{name}: ", text, re.MULTILINE), name


def test_each_module_has_a_docstring():
    layers = ("tables", "problems", "evaluators", "algorithms", "runs", "crossdock")
    paths = [path for layer in layers for path in Path(ROOT, layer).rglob("*.py")]
    assert paths
    assert [path for path in paths if not ast.get_docstring(ast.parse(path.read_bytes()))] == []
