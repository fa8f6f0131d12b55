"""Names between text and the file system, whose encoding may be ASCII."""

import os


def as_path(text: str) -> str:
    """Text from a file, as a path. What the locale cannot hold goes by its bytes in UTF-8."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode(errors="surrogateescape"))
    return text


def as_text(path: object) -> str:
    """Anything with a path in it, as text that can be written. This undoes `as_path`."""
    try:
        return str(path).encode(errors="surrogateescape").decode(errors="replace")
    except UnicodeEncodeError:
        return str(path).encode(errors="backslashreplace").decode()
