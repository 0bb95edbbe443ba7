"""What the reader infers of dates, ids and labels is right, and is said in one line."""

import numpy as np
import pandas as pd
import pytest

import distmoea as dm
from distmoea.problems.data.datasets import read_classes, read_prices
from distmoea.problems.data.table import ReadingOptions

N = 30
RNG = np.random.default_rng(0)
PRICES = pd.DataFrame(RNG.uniform(5, 90, (N, 3)).round(2), columns=["T", "DAY", "Time Warner"])
FEATURES = pd.DataFrame(RNG.normal(size=(N, 2)).round(3), columns=["a", "b"])
CLASSES, SMOKER = np.arange(N) % 3, np.arange(N) // 2 % 2
SAMPLES = FEATURES.assign(label=CLASSES)
IDS = RNG.permutation(9000)[:N] * 997 + 1_000_000
DAYS = pd.bdate_range("2023-12-14", periods=N)
MONTHS = pd.date_range("1998-03-01", periods=N, freq="MS")
HOURS = pd.date_range("2024-01-31 09:00", periods=N, freq="h")
UNIX = (DAYS - pd.Timestamp(0)).days * 86_400
ORDERS = {"oldest": np.arange(N), "newest": np.arange(N)[::-1], "mixed": RNG.permutation(N)}
DATES = {
    **{
        form: DAYS.strftime(form)
        for form in ("%F", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%y", "%a, %B %d %Y")
    },
    **{form: MONTHS.strftime(form) for form in ("%Y-%m", "%Y%m", "%b %Y", "%m/%Y", "%YM%m")},
    **{form: HOURS.strftime(form) for form in ("%FT%TZ", "%F %T-05:00", "%F %I:%M %p")},
    "quarters": pd.period_range("2001Q3", periods=N, freq="Q").astype(str),
    "years": np.arange(1990, 1990 + N),
    "seconds": UNIX,
    "milliseconds": UNIX * 1000,
    "excel": (DAYS - pd.Timestamp("1899-12-30")).days,
}


def saved(folder, frame, **options):
    frame.to_csv(folder / "data.csv", **{"index": False} | options)
    return ReadingOptions(dataset=str(folder / "data.csv"))


def led_by(name, values, frame):
    return pd.concat([pd.DataFrame({name: list(values)}), frame], axis=1)


@pytest.mark.parametrize("form", DATES)
def test_prices_are_put_oldest_first(tmp_path, form):
    for order, rows in ORDERS.items():
        for name in ("Date", "trade_dt", "", None):
            frame = led_by(name, DATES[form], PRICES).iloc[rows]
            prices, (note,) = read_prices(saved(tmp_path, frame, header=name is not None))
            assert np.array_equal(prices, PRICES), (order, name)
            assert ("oldest first" in note) == (order != "oldest")


@pytest.mark.parametrize("name", [None, "when"])
@pytest.mark.parametrize("write", [pd.DataFrame.to_excel, pd.DataFrame.to_parquet])
def test_an_index_of_dates(tmp_path, write, name):
    write(PRICES.set_index(DAYS.rename(name))[::-1], tmp_path / "prices.xlsx")
    options = ReadingOptions(dataset=str(tmp_path / "prices.xlsx"))
    assert np.array_equal(read_prices(options)[0], PRICES)


@pytest.mark.parametrize(
    "columns",
    [
        {"Month": MONTHS.strftime("%b"), "Year": MONTHS.year},
        {"day": DAYS.day, "month": DAYS.month, "year": DAYS.year},
        {"Date": HOURS.strftime("%F"), "Time": HOURS.strftime("%H:%M")},
        {"Date": MONTHS.strftime("%b-%y")},
        {"Date": MONTHS.strftime("%m.%Y")},
        {"Date": DAYS.strftime("%d/%m/%y")},
        {"Date": DAYS.strftime("%d%m%Y")},
        {"period": np.arange(N)},
    ],
)
def test_dates_in_parts_or_abridged(tmp_path, columns):
    frame = pd.concat([pd.DataFrame(columns), PRICES], axis=1)
    for rows in (frame, frame[::-1]):
        assert np.array_equal(read_prices(saved(tmp_path, rows))[0], PRICES)


def test_dates_without_a_year_do_not_reorder(tmp_path):
    frame = led_by("Date", [f"{day:%b} {day.day}" for day in DAYS], PRICES)
    prices, (note,) = read_prices(saved(tmp_path, frame))
    assert np.array_equal(prices, PRICES)
    assert "no year" in note


@pytest.mark.parametrize(
    ("days", "message"),
    [
        (["01/02", "03/01", "02/03", "01/04", "05/02"], "day first or month first"),
        (["21/02", "22/02", "22/02", "23/02", "24/02"], "row 4, .* also the date of row 3"),
        (["21/02", "22/02", "31/02", "23/02", "24/02"], "row 4, .* not a date"),
    ],
)
def test_unclear_dates_are_refused(tmp_path, days, message):
    options = saved(tmp_path, led_by("Date", [f"{day}/2024" for day in days], PRICES[:5]))
    with pytest.raises(dm.InputError, match=message):
        read_prices(options)
    as_it_stands = options.model_copy(update={"ignore_columns": "Date"})
    assert np.array_equal(read_prices(as_it_stands)[0], PRICES[:5])


@pytest.mark.parametrize("index", [False, True])
def test_two_assets_under_pandas_header(tmp_path, index):
    two = PRICES.to_numpy()[:, :2]
    assert np.array_equal(read_prices(saved(tmp_path, pd.DataFrame(two), index=index))[0], two)


def test_tickers_that_are_numbers(tmp_path):
    frame = led_by("Date", DAYS, PRICES.set_axis([7203, 6758, 9984], axis=1))
    assert np.array_equal(read_prices(saved(tmp_path, frame))[0], PRICES)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        *((name, IDS) for name in ("PatientID", "patientid", "id_user", "Nr", "Case Number", "")),
        ("subjectId", IDS[CLASSES]),
        ("Unnamed: 0", ORDERS["mixed"]),
        ("admitted", DATES["%Y%m%d"]),
        ("VisitDate", DATES["excel"]),
        ("created_at", UNIX),
    ],
)
def test_ids_and_dates_are_no_features(tmp_path, name, values):
    frame = led_by(name, values, SAMPLES)
    for columns in [frame.columns, ["a", name, "b", "label"]][: 1 + bool(name)]:
        features, classes, (note,) = read_classes(saved(tmp_path, frame[columns]), None)
        assert np.array_equal(features, FEATURES)
        assert np.array_equal(classes, CLASSES)
        assert name in note
        assert "left out" in note


@pytest.mark.parametrize(
    "name", ["lipid", "ACID", "width", "isValid", "time", "year", "loan", "candidate", "id_03"]
)
def test_features_that_resemble_ids_stay(tmp_path, name):
    values = 1900 + ORDERS["mixed"] // (1 + (name == "id_03"))
    features, _, notes = read_classes(saved(tmp_path, led_by(name, values, SAMPLES)), None)
    assert np.array_equal(features[:, 0], values)
    assert not notes


def test_a_possible_id_is_mentioned(tmp_path):
    features, _, (note,) = read_classes(saved(tmp_path, led_by("ref", IDS, SAMPLES)), None)
    assert features.shape == (N, 3)
    assert "column 1 (ref) is used as data" in note


@pytest.mark.parametrize("name", ["y", "Y", "Target", "class_label", "Outcome"])
def test_the_label_by_its_name(tmp_path, name):
    frame = led_by("PatientID", IDS, led_by(name, CLASSES, FEATURES.assign(smoker=SMOKER)))
    options = saved(tmp_path, frame)
    assert np.array_equal(read_classes(options, None)[1], CLASSES)
    with pytest.warns(dm.RunWarning) as caught:
        dm.get_problem("sparse-fs", dataset=options.dataset)
    (line,) = (str(warning.message) for warning in caught)
    assert f"the label is column 2 ({name}); column 1 (PatientID) is left out" in line


@pytest.mark.parametrize(
    "frame", [pd.DataFrame({"x": FEATURES.a, "y": SMOKER}), FEATURES.rename(columns={"a": "y"})]
)
def test_a_y_that_is_measured_is_no_label(tmp_path, frame):
    _, classes, notes = read_classes(saved(tmp_path, frame.assign(kind=CLASSES)), None)
    assert np.array_equal(classes, CLASSES)
    assert notes == ["the label is column 3 (kind)"]


def test_a_class_called_y_makes_no_header(tmp_path):
    frame = FEATURES.assign(label=np.array(["y", "n"])[SMOKER])
    assert np.array_equal(read_classes(saved(tmp_path, frame, header=False), None)[0], FEATURES)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FEATURES.assign(smoker=SMOKER, label=""), r"column 4 \(label\), is empty"),
        (led_by("y", [""] * N, FEATURES.assign(smoker=SMOKER)), r"column 1 \(y\), is empty"),
        (FEATURES.assign(kind=""), r"column 3 \(kind\), is empty"),
        (led_by("class", SMOKER, led_by("target", CLASSES, FEATURES)), r"\(class\) or column 2"),
    ],
)
def test_an_empty_or_doubtful_label_is_named(tmp_path, frame, message):
    with pytest.raises(dm.InputError, match=message):
        read_classes(saved(tmp_path, frame), None)
