"""An experiment's folder. Each file in it is whole or absent, and opening it runs no code."""

import json
import secrets
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import filelock
from pydantic import BaseModel, ValidationError, model_validator

from ...problems import InputError
from ...tables import check_target
from ...tables.files.atomic import write_bytes, write_text
from ...tables.files.json_file import compact_json

FORMAT = 1
FAILED = "failed"
Summary = dict[str, Any]
"""What the tables and charts need of a run."""


class Contender(BaseModel):
    """One algorithm with one setting of its options."""

    label: str
    block: str
    factors: dict[str, str]


class Entry(BaseModel):
    """One instance, as the report knows it."""

    label: str
    digest: str
    is_front: bool
    objectives: list[str]
    best_known: float | None
    keys: list[list[str]]
    """The key of each run, by algorithm and seed."""


class Layout(BaseModel):
    """What the run file last asked for. The tables show these runs and no others."""

    format: int = FORMAT
    name: str
    budget: dict[str, float]
    seeds: list[int]
    algorithms: list[Contender] = []
    instances: list[Entry] = []
    warnings: list[str] = []
    """What was assumed in reading the instances and their best known values."""
    control: str | None = None
    """The algorithm that all the others are tested against, if not each against each."""

    @property
    def keys(self) -> list[str]:
        return [key for entry in self.instances for seeds in entry.keys for key in seeds]

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        shape = [len(self.seeds)] * len(self.algorithms)
        names = [*self.keys, *(entry.digest for entry in self.instances)]
        if any(list(map(len, entry.keys)) != shape for entry in self.instances):
            raise ValueError("keys are missing")
        if self.control not in (None, *(algorithm.label for algorithm in self.algorithms)):
            raise ValueError("the control is no algorithm")
        if not all(map(str.isalnum, names)):
            raise ValueError("a key is no digest")
        return self


def record(key: str, summary: Summary, result: dict[str, Any]) -> bytes:
    """A run's file: a result in JSON, whose first two lines can be checked and read alone."""
    rest = {name: value for name, value in result.items() if name != "format"} | {"key": key}
    body = f'"summary": {compact_json(summary)},\n{compact_json(rest)[1:]}\n'.encode(
        errors="backslashreplace"
    )
    return _head(key, body) + b"\n" + body


class Store:
    """The files of one experiment."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._layout = folder / "experiment.json"
        self._refuse_newer(self._layout)

    @contextmanager
    def held(self, say: Callable[[str], None]) -> Iterator[None]:
        """Keep other commands from running here. The lock ends with its process."""
        check_target(self.folder / "runs.csv", [".csv"])
        lock = filelock.FileLock(self.folder / ".lock")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(blocking=False)
            except filelock.Timeout:
                say(f"Waiting for another command that is using {self.folder}.")
                lock.acquire()
        except OSError as error:
            raise InputError(f"{self.folder}: cannot be written ({error.strerror}).") from None
        try:
            self._refuse_newer(self._layout)
            yield
        finally:
            lock.release()

    def layout(self) -> Layout:
        if not self._layout.is_file():
            raise InputError(f"{self.folder}: it holds no experiment. Give the folder of a run.")
        try:
            layout = Layout.model_validate_json(self._layout.read_bytes())
        except (ValidationError, OSError):
            layout = None
        if layout is None or not layout.keys:
            raise InputError(f"{self._layout} is damaged. Run the run file again to mend it.")
        return layout

    def lay_out(self, layout: Layout) -> None:
        write_text(self._layout, layout.model_dump_json())
        for draft in self.folder.glob("runs/.*.draft"):  # left by a kill
            draft.unlink()

    def instance_file(self, digest: str) -> Path:
        return self.folder / "instances" / f"{digest}.json"

    def run_file(self, key: str) -> Path:
        return self.folder / "runs" / f"{key}.json"

    def add(self, key: str, content: bytes) -> Summary:
        write_bytes(self.run_file(key), content)
        return _summary(content.partition(b"\n")[2])

    def summaries(self, keys: Iterable[str]) -> tuple[dict[str, Summary], list[str]]:
        """Return the summaries of the stored runs among these, and the keys of the damaged ones."""
        found = {}
        damaged = []
        for key in dict.fromkeys(keys):
            path = self.run_file(key)
            try:
                head, _, body = path.read_bytes().replace(b"\r\n", b"\n").partition(b"\n")
            except FileNotFoundError:
                continue
            except OSError:
                head = body = b""
            if head == _head(key, body):
                found[key] = _summary(body)
            else:
                self._refuse_newer(path)
                damaged.append(key)
        return found, damaged

    def set_aside(self, key: str) -> None:
        target = self.folder / "damaged" / f"{key}-{secrets.token_hex(3)}.json"
        target.parent.mkdir(exist_ok=True)
        self.run_file(key).replace(target)

    def _refuse_newer(self, path: Path) -> None:
        number = None
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            number = json.loads(path.read_bytes())["format"]
        if isinstance(number, int) and number > FORMAT:
            raise InputError(
                f"{path}: format {number} is newer than this crossdock reads. "
                "Upgrade it, or use another folder."
            )


def _head(key: str, body: bytes) -> bytes:
    checksum = zlib.crc32(body, zlib.crc32(key.encode()))
    return f'{{"format": {FORMAT}, "checksum": {checksum},'.encode()


def _summary(body: bytes) -> Summary:
    summary = json.loads(body[len('"summary": ') : body.index(b",\n")])
    # A run that was cut short is no measure of its algorithm, so it is done again.
    if b'"stopped":"interrupted"' in body:
        summary |= {"status": FAILED, "reason": "its process was interrupted."}
        summary |= {"points": [], "curve": [], "operators": []}
    return summary
