"""Reads times, as platforms write them and as people type them."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Literal
from zoneinfo import ZoneInfo

from dateutil import parser

Order = Literal["day first", "month first"]

_NUMERIC = re.compile(r"(?<![\d:./-])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
_ZONE_NAME = re.compile(r"\s([A-Za-z_]{3,}(?:/[A-Za-z_+-]+){1,2})$")
_OFFSET = re.compile(r"(?:UTC|GMT) ?([+-])(\d\d?)(?::?(\d\d))?$", re.I)


def timestamp(text: str) -> datetime | None:
    """Read a platform's time, which is in UTC unless it says otherwise. None means no time."""
    try:
        return parse_time(text, timezone.utc, None)
    except ValueError:
        return None


def date_order(text: str) -> Order | None:
    """Return the order of day and month, if a date such as 25/10/2026 shows it."""
    found = _NUMERIC.search(text)
    if not found:
        return None
    if int(found[3]) > 12:
        return "month first"
    return "day first" if int(found[1]) > 12 or found[2] == "." else None


def parse_time(text: str, zone: tzinfo | None, order: Order | None) -> datetime:
    """Read a time, and give it a zone. A date alone means the end of that day.

    `order` settles dates such as 05/10/2026. The ValueError's message finishes the sentence
    that begins with the text.
    """
    text = " ".join(text.split())
    if len(text) > 100:
        raise ValueError("is not a date")
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        raise ValueError("is a spreadsheet's day number, not a date")
    text, zone = _split_zone(text, zone)
    if found := _NUMERIC.search(text):
        text = text.replace(found[0], _year_first(found, date_order(text) or order))
    abbreviations: list[str] = []

    def zone_of(name: str | None, offset: int | None) -> tzinfo | None:
        if offset is not None:
            return timezone(timedelta(seconds=offset))
        abbreviations.extend([name] if name else [])
        return zone

    try:
        # Whatever differs between two defaults was not in the text.
        time, other = (
            parser.parse(text, default=default, tzinfos=zone_of)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 2, 1))
        )
    except (ValueError, ArithmeticError):
        raise ValueError("is not a date") from None
    if time.date() != other.date() or not 1990 < time.year < 2200:
        raise ValueError("is not a whole date, with year, month and day")
    if time.hour != other.hour:
        time = time.replace(hour=23, minute=59, second=59)
    time = time.replace(tzinfo=time.tzinfo or zone)
    if not time.tzinfo:
        raise ValueError("has no time zone, and course.yml gives none")
    if abbreviations and abbreviations[0] != time.tzname():
        raise ValueError(f"names the zone {abbreviations[0]}, which is ambiguous")
    return time


def _split_zone(text: str, zone: tzinfo | None) -> tuple[str, tzinfo | None]:
    if found := _OFFSET.search(text):  # dateutil reads UTC+2 with the opposite sign
        return f"{text[: found.start()]} {found[1]}{found[2]:0>2}:{found[3] or '00'}", zone
    if found := _ZONE_NAME.search(text):
        try:
            return text[: found.start()], ZoneInfo(found[1])
        except (KeyError, ValueError, OSError):
            raise ValueError(f"names an unknown time zone, {found[1]}") from None
    return text, zone


def _year_first(found: re.Match[str], order: Order | None) -> str:
    first, second, year = int(found[1]), int(found[3]), int(found[4])
    if order is None and first != second:
        raise ValueError("is ambiguous: the day or the month could come first")
    day, month = (first, second) if order == "day first" else (second, first)
    return f"{year + 2000 * (year < 100)}-{month:02}-{day:02}"
