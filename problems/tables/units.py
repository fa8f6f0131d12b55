"""The units in headings. Ours are converted to, and the user's own must agree with each other."""

import re

from .spelling import fold

MINUTES, DEGREES = "minutes", "degrees"
_IN_MINUTES = {"ms": 1 / 60_000, "seconds": 1 / 60, MINUTES: 1, "hours": 60, "days": 1440}
# Each unit's name, and then other ways to write it.
_UNITS = {
    "time": "ms millisecond, seconds s sec, minutes min, hours h hr, days d, weeks wk, years yr",
    "length": "m metre meter, km kilometre kilometer, miles mi, feet ft, yards yd, cm",
    "load": "kg kilo kilogram, tonnes t ton, lb, m3 cbm, litres l, pallets plt, cases, cartons",
    "money": "eur € euro, usd $ dollar, gbp £, chf, pln, yen ¥ jpy, inr ₹, cents ct",
    "angle": "degrees deg °, radians rad",
}
_KINDS = {unit.split()[0]: kind for kind, units in _UNITS.items() for unit in units.split(",")}
_SPELLINGS = {
    spelling: unit.split()[0]
    for unit in ",".join(_UNITS.values()).split(",")
    for word in unit.split()
    for spelling in (
        (word, word.removesuffix("s"), word + "s") if len(word) > 1 and word != "ms" else (word,)
    )
}
_SPEEDS = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h"}
_SCALED = re.compile(
    r"%|percent|thousand|million|000|\b[km] ?([€$£]|eur\b|usd\b|gbp\b)|[€$£] ?[km]\b"
)
_REMARK = re.compile(r"|-|optional|required|.*(h:mm|yy|local|clock|date|time|iso|am/pm|24 ?h).*")


def known(text: str) -> str | None:
    return _SPELLINGS.get(fold(text).removesuffix("."))


def parts(unit: str) -> list[str]:
    """`€ per km` is `€` and `km`."""
    text = fold(unit)
    return re.split(r" ?/ ?| (?:per|a|an|each) |^per ", _SPEEDS.get(text, text).removeprefix("in "))


class Units:
    """What the headings of one instance say. A measure is such as `load`, or `money/length`."""

    def __init__(self) -> None:
        self.stated: dict[str, tuple[str, str]] = {}
        """By measure, its unit and the column that first gave it."""

    def factor(self, measure: str, unit: str, column: str) -> float:
        """What to multiply a column by."""
        if _SCALED.search(fold(unit)):
            raise ValueError(f"numbers in {unit!r} would be misread. Write them out in full.")
        given = list(map(known, parts(unit)))
        if measure in (MINUTES, DEGREES):
            factors = _IN_MINUTES if measure == MINUTES else {DEGREES: 1}
            if given[0] and given[0] in factors:
                return factors[given[0]]
            if not _REMARK.fullmatch(parts(unit)[0]) and not _REMARK.fullmatch(fold(unit)):
                raise ValueError(f"the unit {unit!r} cannot be converted. Give it in {measure}.")
            return 1
        main, *per = measure.split("/")
        for place, ours in enumerate(given):
            kind = _KINDS.get(ours or "") if place else main
            if kind and ours and (not place or kind in per):
                first, other = self.stated.setdefault(kind, (ours, column))
                if first != ours:
                    raise ValueError(
                        f"its {kind} is in {ours}, but that of {other} is in {first}. "
                        "Give both in one unit."
                    )
        return 1
