"""Opening the file of an instance, in one of our table forms or in a problem's own format."""

from collections.abc import Sequence
from pathlib import Path

from ..tables import Book, read_book
from ..tables.errors import InputError
from ..tables.files.csv_folder import lone_csv
from ..tables.files.json_file import parse_json
from ..tables.files.paths import as_text
from ..tables.files.text import read_text
from .files import Format
from .registry import Registry, describe_fault


def open_book(
    path: Path, formats: Sequence[Format], name: str | None, encoding: str | None
) -> Book:
    """`name` chooses one of the formats. Without it, the last that recognises the text is used."""
    known: Registry[Format] = Registry("format", *formats)
    if name and known[name].read:
        return _book(path, known[name], "")
    if book := read_book(path, encoding):
        return book
    if not name and path.suffix.lower() in (".csv", ".tsv"):
        return lone_csv(path, as_text(path.stem), encoding)
    text = read_text(path, encoding, ends_at_nul=path.suffix.lower() != ".json")
    if not name and (path.suffix.lower() == ".json" or text.lstrip().startswith("{")):
        return Book.from_data(str(path), parse_json(text, str(path)))
    # The later formats have the stricter tests.
    fitting = (form for form in reversed(list(known)) if form.recognises(text))
    chosen = known[name] if name else next(fitting, None)
    if chosen is None:
        raise InputError(
            f"{path}: not a form that can be read. Give a JSON file, a workbook, a folder with a "
            f"CSV file for each table, or a file in a --format: {', '.join(f.name for f in known)}."
        )
    return _book(path, chosen, text)


def _book(path: Path, form: Format, text: str) -> Book:
    try:
        if form.read:
            return Book.from_data(str(path), form.read(path))
        if form.parse:
            return Book.from_data(str(path), form.parse(text))
    except InputError as error:
        raise InputError("\n".join(f"{path}, {line}" for line in str(error).split("\n"))) from None
    except Exception as error:
        if (form.read or form.parse).__module__.startswith(__package__):
            raise
        raise InputError(
            f"{path}: the format {form.name} raised {describe_fault(error)}"
        ) from error
    raise InputError(f"the format {form.name} needs a `parse` or a `read` function.")
