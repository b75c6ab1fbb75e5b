"""Finds the unit in an axis's label. The student's text is only looked up, word by word."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from autograder.checks.units import registry

_SYMBOLS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−·⋅×µ☉⊕", "-0123456789-***μSE")
_SPELLINGS = {
    r"\\(math|text)\w*|\\(rm|left|right)\b|\$": "",
    r"\^?\{?\\circ\}?|\\degree|°": " degree",
    r"\\(cdot|times)\b|\\[,;:! ]|~": " ",
    r"\\frac\{(.{1,20}?)\}\{(.{1,20}?)\}": r"\1/(\2)",
    r"\\mu ?": "μ",
    r"\\?%": " percent",
    r"\\odot": "S",
    r"\\oplus": "E",
    r"[{}\\]": "",
    r"(?i)astronomical units?|\ba\.u\.?": "au",
    r"(?i)\blight[ -]year": "light_year",
    r"(?i)\bearth radi(i|us)|\bR_?(E|Earth)\b": "6371 km",
    r"(?i)\bsolar radi(i|us)|\bR_?(S|Sun)\b": "695700 km",
    r"(?i)\bearth mass(es)?|\bM_?(E|Earth)\b": "5.972e24 kg",
    r"(?i)\bsolar mass(es)?|\bM_?(S|Sun)\b": "1.9884e30 kg",
    r"\*\*": "^",
    r"\bper\b": "/",
    r"\b(units|of|x)\b": "",
}
_TERM = re.compile(
    r"[ *.]*(?:(?P<slash>/)|(?P<open>\()|(?P<close>\))"
    r"|(?:(?P<number>10(?=\^)|\d{1,12}(?:\.\d{1,9})?(?:e[+-]?\d{1,2})?)|(?P<word>[^\W\d]+))"
    r"(?:\^?\(?(?P<power>[+-]?\d{1,2})(?:(?<=\(.)\)|(?<=\(..)\))?)?)"
)
_WORDS = {"AU": "au", "yrs": "yr", "hrs": "hr", "thousand": 1e3, "million": 1e6, "billion": 1e9}
_PLACES = (r"\((.*)\)", r"\(([^()]*)\)", r"\[(.*)\]", r"\bin (.*)", r"[/,](.*)")


def logarithm_base(label: str) -> float | None:
    """Return the base, if the label says that the axis shows a logarithm."""
    if re.search(r"(?i)log\w*[ -]*(scale|axis)", label):
        return None
    found = re.search(r"(?i)(?<![a-z])(ln|log)(?![a-z])", label)
    return (2.718281828459045 if found[1].lower() == "ln" else 10.0) if found else None


def stated_factor(label: str, unit: str, other_units: Mapping[str, float]) -> float | None:
    """Return how many of `unit` make the unit that a label states, or None if it states none."""
    text = _plain(label)
    own = {_plain(name): factor for name, factor in other_units.items()}
    for part in _candidates(text):
        for name in sorted(own, key=len, reverse=True):
            if re.fullmatch(rf"\W*{re.escape(name)}\W*", part):
                return own[name]
        with suppress(Exception):  # Pint raises errors of many unrelated types
            if factor := float(_quantity(part).to(unit or "dimensionless").magnitude):
                return factor
    return None


def _plain(label: str) -> str:
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", label).translate(_SYMBOLS)
    for pattern, replacement in _SPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _candidates(text: str) -> Iterator[str]:
    """Yield the parts that may be the unit: as in "r (km)", "r [km]", "r in km" and "r / km"."""
    for start in [0, *(found.start() for found in re.finditer(r"[(/,]", text))][:12]:
        for place in _PLACES:
            if found := re.search(place, text[start:]):
                part = re.split(r"[,;]", found[1])[0].strip()
                yield from (part, part.rstrip(") "), re.split(r" [(\[]", part)[0])
    words = text.split()  # as in "speed km/s", where one letter could be the quantity's symbol
    yield from (word for word in words[1:][-1:] if len(word) > 1)


def _quantity(text: str) -> Any:
    units = registry()
    total, signs, sign, at = units.Quantity(1.0), [1], 1, 0
    if not text or len(text) > 60:
        raise ValueError("no unit")
    while at < len(text):
        if not (term := _TERM.match(text, at)):
            raise ValueError("no unit")
        at = term.end()
        if term["slash"]:
            sign = -signs[-1]
        elif term["open"]:
            signs.append(sign)
        elif term["close"]:
            signs.pop()
            sign = signs[-1]
        else:
            total = total * _factor(term["number"], term["word"]) ** (
                sign * int(term["power"] or 1)
            )
    return total


def _factor(number: str | None, word: str) -> Any:
    known = (
        float(number) if number else _WORDS.get(word, _WORDS.get(word.rstrip("s").lower(), word))
    )
    if isinstance(known, float):
        return known
    units = registry()
    return units.Quantity(1.0, known if known in units else str(known).lower())
