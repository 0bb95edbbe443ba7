"""A file as people save it gives the clean file's data, or a message that says what is wrong."""

import gzip

import numpy as np
import pandas as pd
import pytest
import scipy.io

import distmoea as dm
from distmoea.problems.data.datasets import read_classes, read_prices
from distmoea.problems.data.table import ReadingOptions
from tests.support import dataset

FEATURES = np.random.default_rng(0).normal(0, 900, (12, 3)).round(2)
CLASSES = np.arange(12) % 3
FRAME = pd.DataFrame(FEATURES, columns=["größe", "b", "c c"]).assign(kind=CLASSES + 1)
WORDS = FRAME.assign(kind=np.array(["Äpfel a", "Öl", "Übel"])[CLASSES])
DATES = pd.date_range("2024-01-28", periods=12)


def csv(frame=FRAME, **options):
    return frame.to_csv(**{"index": False} | options)


def workbook(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame(["Notes"]).to_excel(book, sheet_name="about", header=False, index=False)
        WORDS.set_index(DATES).to_excel(book, sheet_name="data", startrow=2, startcol=1)


ARFF = "% about\n@RELATION r\n@attribute 'a a' real\n@attribute b real\n@attribute c real\n"
ARFF += "@attribute kind {x}\n\n@data\n% rows\n" + csv(
    WORDS, header=False, quotechar="'", quoting=2
)
SAVED = {
    "clean": csv(),
    "no header": csv(header=False),
    "text labels, no header": csv(WORDS, header=False),
    "tsv": csv(WORDS, sep="\t"),
    "whitespace": FRAME.to_string(header=False, index=False),
    "numpy header": "# a b c label\n" + csv(header=False, sep=" "),
    "decimal commas": csv(sep=";", decimal=","),
    "quoted decimal commas": csv(decimal=","),
    "thousands": csv(float_format="{:,.2f}".format),
    "sep line": "sep=;\n" + csv(sep=";"),
    "title, blanks, footnote": "Survey 2024, final\n\n,,,\n"
    + csv().replace("\n", "\n\n")
    + "Source: us",
    "pandas index": csv(index=True),
    "pandas header": csv(pd.DataFrame(FRAME.to_numpy())),
    "ids": csv(WORDS.set_index(pd.Index([f"p{i}" for i in range(12)])), index=True, header=False),
    "dates": csv(FRAME.set_index(DATES), index=True, date_format="%d.%m.%Y"),
    "label first": csv(WORDS[["kind", "größe", "b", "c c"]]),
    "label named": csv(FRAME[["größe", "kind", "b", "c c"]].rename(columns={"kind": "Class"})),
    "trailing commas": csv().replace("\n", ",\r\n"),
    "arff": ARFF,
    "bom": csv(header=False).encode("utf-8-sig"),
    "utf-16": csv(WORDS, sep="\t").encode("utf-16"),
    "utf-16 without a mark": csv(WORDS).encode("utf-16-le"),
    "cp1252": csv(WORDS).encode("cp1252"),
    "gzip": gzip.compress(csv().encode(), mtime=0),
    "xlsx": workbook,
    "parquet": lambda path: WORDS.set_index(DATES).to_parquet(path),
    "mat": lambda path: scipy.io.savemat(path, {"Dataset": {"one": FRAME.to_numpy()}}),
    "mat with labels apart": lambda path: scipy.io.savemat(path, {"X": FEATURES, "Y": CLASSES}),
}


def save(folder, content):
    path = folder / "data.xlsx"  # the name must not matter
    if callable(content):
        content(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, label_column=None, **options):
    return read_classes(ReadingOptions(dataset=str(path), **options), label_column)[:2]


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_clean_data(tmp_path, form):
    features, classes = read(save(tmp_path, SAVED[form]))
    assert np.array_equal(features, FEATURES)
    assert np.array_equal(classes, CLASSES)


@pytest.mark.parametrize("column", ["KIND", 2, -3])
def test_the_label_column_by_name_or_position(tmp_path, column):
    path = save(tmp_path, csv(FRAME[["größe", "kind", "b", "c c"]]))
    assert np.array_equal(read(path, column, ignore_columns="b")[0], FEATURES[:, ::2])


def changed(row, column, value, frame=FRAME):
    cells = frame.astype(object)
    cells.iloc[row, column] = value
    return cells


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\n" + csv(changed(4, 1, "")), r"data.xlsx: row 8, column 2 \(b\): an empty cell"),
        (csv(changed(0, 0, "?"), header=False), r"row 1, column 1: '\?' is not a number"),
        (csv(changed(0, 1, "1O"), header=False), "row 1, column 2: '1O' is not a number"),
        (csv(changed(3, 2, "inf")), "row 5, column 3 .* not a number"),
        (csv(changed(11, 3, "")), "row 13, column 4 .* no label"),
        (csv(changed(5, 3, "öL", WORDS)), "row 7, .* only in case"),
        (csv() + "1,2,3,1,9\n", "row 14 has 5 cells"),
        (csv(FRAME.assign(b=["red", "blue"] * 6)), r"column 2 \(b\): 'red'.*ignore_columns"),
        (csv(FRAME.assign(b=[f"{i} kg" for i in range(12)])), "'0 kg' is not a number"),
        (csv(FRAME.drop(columns="kind")), "cannot be the classes; set label_column"),
        ("".join(f"1,23{i};4,567;{i % 2}\n" for i in range(8)), "row 1, column 1.*set decimal"),
        ("", "has 0 rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r" + b"x" * 99, "no known format"),
        (b"PK\x03\x04 broken", "cannot be read"),
        (gzip.compress(csv().encode(), mtime=0)[:50], "cannot be read"),
    ],
)
def test_what_is_unclear_is_placed_and_explained(tmp_path, content, message):
    with pytest.raises(dm.InputError, match=message):
        read(save(tmp_path, content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(dm.InputError, match=r"absent\.csv: there is no such file"):
        read(tmp_path / "absent.csv")


def test_prices(tmp_path):
    prices = pd.DataFrame(abs(FEATURES), DATES.rename("Day"), ["A", "B", "C"])
    options = ReadingOptions(dataset=str(save(tmp_path, csv(prices, index=True))))
    assert np.array_equal(read_prices(options)[0], abs(FEATURES))
    save(tmp_path, csv(changed(2, 1, 0, prices), index=True))
    with pytest.raises(dm.InputError, match=r"row 4, column 3 \(B\): '0' is not a positive price"):
        read_prices(options)


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**31)
    with pytest.raises(dm.InputError, match="over the limit"):
        read(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("raw", "clean"),
    [
        ("sonar.arff", "sonar.csv"),
        ("sonar.all-data", "sonar.csv"),
        ("darwin-with-ids.csv", "darwin.csv"),
    ],
)
def test_files_from_the_wild(raw, clean):
    ours, theirs = (np.column_stack(read(dataset(name))) for name in (f"raw/{raw}", clean))
    assert np.array_equal(np.unique(ours, axis=0), np.unique(theirs, axis=0))


def test_a_damaged_first_row_is_not_taken_for_a_header(tmp_path):
    frame = changed(0, 1, "#DIV/0!", changed(0, 0, "about 3", WORDS))
    with pytest.raises(dm.InputError, match="row 2, column 1"):
        read(save(tmp_path, csv(frame)))
