"""The CSV reader on files cut into many small blocks."""

import csv

import numpy as np
import pytest

import dabook as da


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr("dabook.data.cells._SAMPLE", 100)
    monkeypatch.setattr("dabook.data.cells._BLOCK", 200)


def save(path, rows, separator=","):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(["focal", "item", "lower", "upper", "mass"])
        writer.writerows(rows)
    return path


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("point, group", [".,", ". ", ",.", ", "])
@pytest.mark.parametrize("share", [0, 0.05, 1])
def test_styled_numbers_and_long_labels_stay_on_the_quick_way(
    separator, point, group, share, tmp_path, monkeypatch
):
    rng = np.random.default_rng(0)
    marks = str.maketrans(".,", point + group)
    lower = rng.integers(-(10**9), 10**9, (2, 30)) / 100
    labels = ["é" * (40 if j == 20 else 1) + str(j) for j in range(30)]

    def styled(x):
        style = ",.2f" if rng.random() < share else ".2f"
        return format(x, style).translate(marks)

    rows = [
        [i, labels[j], styled(x), styled(abs(x)), styled(0.5)]
        for (i, j), x in np.ndenumerate(lower)
    ]
    path = save(tmp_path / "styled.csv", rows, separator)
    monkeypatch.delattr("dabook.data.cells._carefully")
    expected = da.MassFunction(lower, abs(lower), [0.5, 0.5], labels)
    assert da.read_csv(path) == expected


@pytest.mark.parametrize(
    "cell", ["TRUE", "1,234", "1,23.4", "0,5", "nan", "1_0", "1\n2"]
)
def test_a_bad_number_is_named_wherever_a_block_ends(cell, tmp_path):
    for n in range(8, 30):
        rows = [[0, f"item {j}", 0.5, 2.5, 1] for j in range(n)]
        path = save(tmp_path / "bad.csv", [*rows, [0, "z", 0.5, cell, 1]])
        with pytest.raises(ValueError, match=f"row {n + 2}: upper is '"):
            da.read_csv(path)
