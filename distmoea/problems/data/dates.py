"""Dates as they are spelt in files. A reading gives each cell a number that grows with time."""

import re
from datetime import date

import numpy as np

from distmoea.kernels.arrays import Floats

YEARLESS = {"dm": "as day and month", "md": "as month and day"}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"} | YEARLESS
# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    *("jan|jän|ene|gen", "feb|f[eé]v", "mar|mär|mrz|mrt|maa", "apr|avr|abr", "ma[yig]|mei"),
    *("jun|juin|giu", "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ck]t|ott|out", "nov"),
    "de[cz]|déc|dic",
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)\w*|st|nd|rd|th|of|de|at|fy|[tm年月日]")
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(?:[a-z]{1,4})?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?z?)?")
_QUARTER = re.compile(r"q([1-4])|\b([1-4])q")
_WEEK = re.compile(r"(\d{4})\W?w(\d\d?)")
_DAY = 86_400
_YEARS = (1700, 2200)
_CENTURY_TURNS_AT = 50  # 49 is 2049, and 50 is 1950
_LEAP_YEAR = 2000
_EXCEL_DAYS = (10_000, 80_000)  # 1927 to 2119
_UNIX_SECONDS = (1e8, 4.2e9)  # 1973 to 2103


def readings(cells: list[str]) -> dict[str, Floats]:
    """Seconds for each order of day, month and year, by its name; NaN where a cell is no date."""
    return {
        name: np.array([_seconds(cell.casefold(), order) for cell in cells])
        for order, name in _ORDERS.items()
    }


def month_number(word: str) -> float:
    matches = (n for n, start in enumerate(_MONTHS, 1) if re.fullmatch(rf"({start})\w*\.?", word))
    return next(matches, np.nan)


def time_of_day(cell: str) -> float:
    """Seconds since midnight in UTC, or NaN."""
    if not (clock := _CLOCK.fullmatch(cell)):
        return np.nan
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    ahead = int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes or 0)) if sign else 0
    return 3600 * hours + 60 * (int(minute) - ahead) + float(second or 0)


def are_packed(values: Floats) -> bool:
    """Whether the numbers are like 20240131, with or without a time after it."""
    days = values // 10 ** max(len(f"{values[0]:.0f}") - 8, 0)
    fits = (
        are_years(days // 10_000)
        and _within(days // 100 % 100, 1, 12)
        and _within(days % 100, 1, 31)
    )
    return fits and not (values % 1).any() and len(f"{values[0]:.0f}") in (8, 10, 12, 14)


def are_instants(values: Floats) -> bool:
    """Whether the numbers could be Excel's days, Unix time in s, ms, µs or ns, or like 202401."""
    is_unix = any(_within(values / 1000**power, *_UNIX_SECONDS) for power in range(4))
    are_months_or_weeks = are_years(values // 100) and _within(values % 100, 1, 53)
    return is_unix or _within(values, *_EXCEL_DAYS) or are_months_or_weeks


def are_years(values: Floats) -> bool:
    return _within(values, *_YEARS)


def _within(values: Floats, low: float, high: float) -> bool:
    return bool(((low <= values) & (values <= high)).all())


def _seconds(cell: str, order: str) -> float:
    if order in YEARLESS and re.search(r"\d{4}|q", cell):
        return np.nan
    if packed := _PACKED.fullmatch(cell):
        cell = "{}-{}-{} {}:{}:{}".format(*packed.groups("00"))
    clock = _CLOCK.search(cell)
    try:
        day = _day(cell[: clock.start()] if clock else cell, order)
    except (ValueError, OverflowError):
        return np.nan
    return day.toordinal() * _DAY + (time_of_day(clock[0]) if clock else 0)


def _day(text: str, order: str) -> date:
    """Raises ValueError for what is no date in this order."""
    if week := _WEEK.fullmatch(text):
        return date.fromisocalendar(int(week[1]), int(week[2]), 1)
    text = _QUARTER.sub(lambda q: f" {('jan', 'apr', 'jul', 'oct')[int(q[1] or q[2]) - 1]} ", text)
    digits = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]
    month = [str(int(month_number(word))) for word in words]
    if order in YEARLESS:
        parts = dict(zip("dm" if month else order, digits + month, strict=True))
        return date(_LEAP_YEAR, int(parts["m"]), int(parts["d"]))
    if month:
        order = "ymd" if digits and len(digits[0]) == 4 else "dmy"
        at = int(order == "ymd" or len(digits) == 2)
        digits[at:at] = month
    elif digits and len(digits[0]) == 4:
        order = "ymd"
    if len(digits) == 2:
        order, digits = order.replace("d", "") + "d", [*digits, "1"]
    parts = dict(zip(order, digits, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year < _CENTURY_TURNS_AT else 1900
    if not _YEARS[0] <= year <= _YEARS[1]:
        raise ValueError(text)
    return date(year, int(parts["m"]), int(parts["d"]))
