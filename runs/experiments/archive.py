"""The copy of a run file that an experiment keeps, with all that it needs to be run again."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...problems.registry import anchor, is_reference
from ...tables.files.atomic import write_bytes
from ...tables.files.paths import as_path
from .code import Code
from .run_file import RunFile
from .sources import locate

SOURCE = "source"


def keep_sources(file: RunFile, folder: Path) -> None:
    """Copy the run file, the user's code and the data, so that relative paths still hold."""
    target = (folder / SOURCE).resolve()
    if not file.text or target in file.path.resolve().parents:
        return
    paths = [file.folder / file.path.name, *_code(file), *_data(file)]
    files = {Path(os.path.normpath(path)) for path in paths if path.is_file()}
    root = Path(os.path.commonpath([path.parent for path in files]))
    for path in files:
        content = path.read_bytes()
        copy = target / path.relative_to(root)
        if not (copy.is_file() and copy.read_bytes() == content):
            write_bytes(copy, content)


def _code(file: RunFile) -> list[Path]:
    """Return the files that it refers to, and the modules beside them that they import."""
    code = Code()
    for text in filter(is_reference, _texts(file.keys.model_dump())):
        if not os.path.isabs(text):  # noqa: PTH117 (it is a reference, and no path)
            with suppress(OSError, ImportError, ValueError):  # not all text with a colon is code
                code.sources([anchor(text, file.folder)])
    return list(map(Path, code.files))


def _data(file: RunFile) -> Iterator[Path]:
    """What the run file names by an absolute path would not be found in the copy, and stays."""
    keys = file.keys
    for name in filter(None, [*keys.instances, *keys.tune.judge_on, keys.best_known, keys.mapping]):
        if not Path(as_path(name)).is_absolute():
            with suppress(ValueError):  # reading has refused what the runs need and is missing
                for path in (file.folder / found for found in locate(as_path(name), file.folder)):
                    yield from path.iterdir() if path.is_dir() else [path]


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(part)
