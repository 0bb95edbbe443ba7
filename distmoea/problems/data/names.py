"""What a column's name suggests. Whole words count, so `PatientID` is an id and `lipid` is not."""

import re

# From the surest names to the least sure.
LABELS = (
    ("label", "class", "target"),
    ("y", "labels", "classes", "targets", "classlabel", "targetclass", "ytrue", "ytrain"),
    ("outcome", "diagnosis"),
)
# The parts of a date that may have a column each, from the largest.
DATE_PARTS = ("year", "quarter", "month", "week", "day", "hour", "minute", "second")

_UNIT = "patient|subject|participant|respondent|sample|specimen|case|record|obs|observation"
_THING = (
    f"({_UNIT}|pat|subj|person|student|employee|emp|member|user|customer|cust|client|passenger|"
    "account|row|instance|item|product|order|invoice|transaction|loan|session|visit|study|serial)"
)
_ID = re.compile(rf"(.* )?(id|uid|uuid|guid)|id ?{_THING}|{_THING}id")
_ROW_NUMBER = re.compile(r"index|row|row ?names?|no|level 0|unnamed 0( \d+)?")
_SERIAL = re.compile(
    rf"{_UNIT}|{_THING} ?(code )?(no|nr|num|number|code|key|index|idx)|id .*|(.* )?(no|nr)|"
    r"idx|num|number|nummer|numero|serial|seq|sno|key|pk|[ps]id|mrn|ssn|(.* )?identifier"
)
_DATE = re.compile(
    r"(.* )?((trade|trading|birth|start|end)?date|\w*datum|"
    r"dates|datetime|timestamp|fecha|dob|日期|дата)( .*)?"
)
_TIME = re.compile(
    r"(.* )?(dt|ts|time|epoch|unix|unixtime|period|periode|day|month|year|week|quarter)( .*)?|"
    r".* (at|on)|t|data|dia|tag|jour|jahr|monat|zeit|yr|ym|yearmonth|yyyymm(dd)?|"
    r"\w*date|hour|minute|second"
)


def words(name: str) -> str:
    """`PatientID` and `patient_id` both give `patient id`."""
    apart = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=ID)(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", apart.casefold()))


def is_label(name: str, among: tuple[str, ...] = sum(LABELS, ())) -> bool:
    return words(name).replace(" ", "") in among


def is_id(name: str) -> bool:
    return bool(_ID.fullmatch(words(name)))


def is_row_number(name: str) -> bool:
    return name == "#" or bool(_ROW_NUMBER.fullmatch(words(name)))


def may_be_id(name: str) -> bool:
    """Such as `Case number` or `patient`, where the values must agree."""
    return bool(_SERIAL.fullmatch(words(name)))


def is_date(name: str) -> bool:
    return bool(_DATE.fullmatch(words(name)))


def may_be_date(name: str) -> bool:
    """Such as `time` or `trade_dt`, where the values must agree."""
    return is_date(name) or bool(_TIME.fullmatch(words(name)))
