"""The dialects of MPS and LP, with optima worked by hand; and damage."""

import gzip
import locale

import numpy as np
import pulp
import pytest
from files import GOOD, sure, written

import dabook as da

RENTS = sure({"a": 3, "b": 5})
LONG = "y" * 1200
MPS = (
    "NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\n"
    "BOUNDS\n BV B x\nENDATA\n"
)


def mps(columns="", rows="", sides="", bounds="", head=""):
    """Take a or b, or both. Semicolons end the lines that are added."""
    text = (
        f"NAME sites\n{head}ROWS; N cost; G pick; {rows}\n"
        f"COLUMNS; a pick 1; b pick 1; {columns}\n"
        f"RHS; RHS pick 1; {sides}\n"
        f"BOUNDS; BV B a; BV B b; {bounds}\nENDATA\n"
    )
    return text.replace(";", "\n")


def lp(cost, rows="", rest=""):
    text = f"min; {cost};st; a + b >= 1; {rows};{rest};bin; a b;end"
    return text.replace(";", "\n")


Y = "y cost 2 r 1"


@pytest.mark.parametrize(
    "text, value",
    [
        (mps().replace("RHS\n RHS pick 1", ""), 0),
        (mps().replace("\n ", "\n"), 3),
        (mps().replace("ROWS", "rows"), 3),
        (mps(sides="RHS cost -7"), 3 + 7),
        (mps(Y, "G r", "RHS r 1.5D2"), 3 + 300),
        (mps(Y, "G r", "RHS r 2; HIGH r 9"), 3 + 4),
        (mps(Y, "G r", bounds="LO B y 2; LO HIGH y 9"), 3 + 4),
        (mps(Y, "G r", "RHS r 2").replace("\nRHS", "\nRHS RHS"), 3 + 4),
        (mps(Y, "\nLAZYCONS; G r", "RHS r 2"), 3 + 4),
        (mps("y cost 2 s 1 r 1", "G r; G s", "RHS s 1 cost 0 r 2"), 3 + 4),
        (mps().replace("NAME sites", "NAME\n sites"), 3),
        (mps(Y, "E r", "RHS r 4\nRANGES; R r -3"), 3 + 2),
        (mps(Y, "N r", "RHS r 9", "LO y 1"), 3 + 2),
        (mps(Y, "N r", bounds="LO B y 1", head="OBJNAME; r\n"), 3 + 1),
        (mps(Y, "G r", "RHS r -4", "MI B y"), 3 - 8),
        (mps(Y, "G r", "RHS r 1", "LO B y 5; SC B y 9"), 3 + 10),
        (mps(Y, "G r", "RHS r 1", "LO B y 5; SC B y 1e30"), 3 + 10),
        (mps(Y, "G r", "RHS r 1", "LO B y 5; SC B y"), 3 + 10),
        (mps(bounds="FX B b 1"), 5),
        (mps("$y cost 2", bounds="LO B $y 1"), 3 + 2),
        (mps(f"{LONG} cost 2", bounds=f"LO B {LONG} 1"), 3 + 2),
        (mps("y cost 1e-9 r 1e-10; z cost 50 r 1", "G r", "RHS r 1"), 13),
    ],
    ids=lambda _: "",
)
def test_dialects_of_mps(tmp_path, text, value):
    d = da.decide(RENTS, written(tmp_path, text, "a.mps"))
    assert d.proven and d.value == pytest.approx(value)


@pytest.mark.parametrize(
    "text, value",
    [
        (lp("bin_1 + 7 + y + 1e+1"), 3 + 17),
        (lp("3 * y + 2e1", "y >= 2"), 3 + 26),
        (lp("y + y", "y + y >= 4"), 3 + 4),
        (lp("y", "y >= 2").replace("min", "Minimise"), 3 + 2),
        (
            lp("y", "end: y >= 1 gen: y => 2;Lazy Constraints; y > 4"),
            3 + 4,
        ),
        (lp("y + z", rest="bounds; -inf <= z; z >= -2; 9 >= y >= +1"), 2),
        (lp("y", rest="bounds; b = 1"), 5),
        (lp("y", rest="gen; unused"), 3),
        (
            lp(
                "plant + 900000 backup",
                "plant + 200000 backup >= 200000",
                "bounds; 5000 <= plant <= 500000;bin; backup;semi; plant",
            ),
            3 + 200_000,
        ),
    ],
    ids=lambda _: "",
)
def test_dialects_of_lp(tmp_path, text, value):
    d = da.decide(RENTS, written(tmp_path, text))
    assert d.proven and d.value == pytest.approx(value)


def test_a_sense_on_the_line_of_its_section(tmp_path):
    text = mps("y cost 2", bounds="UP B y 4", head="OBJSENSE MAXIMIZE\n")
    with pytest.raises(ValueError, match="maximises"):
        written(tmp_path, text, "a.mps")
    model = da.read_model(tmp_path / "a.mps", negate=True)
    assert da.decide(RENTS, model).value == 3 - 8


def test_a_variable_called_name_and_rounding_dust(tmp_path):
    model = pulp.LpProblem("sites")
    a, b = (model.add_variable(name, cat="Binary") for name in "ab")
    y = model.add_variable("name", lowBound=0)
    model += a + b >= 1
    model += y >= 4 * a
    model += (0.1 + 0.2 - 0.3) * a + b <= 1
    model.setObjective(2 * y)
    model.writeMPS(str(tmp_path / "a.mps"))
    m = sure({"a": 3, "b": 20})
    assert da.decide(m, da.read_model(tmp_path / "a.mps")).value == 3 + 8


def test_a_negative_upper_bound_is_named(tmp_path):
    text = mps("refund cost -1", bounds="UP B refund -2")
    with pytest.raises(ValueError, match="'refund' has the upper bound"):
        da.decide(RENTS, written(tmp_path, text, "a.mps"))


@pytest.mark.parametrize(
    "text, name, message",
    [
        (GOOD[:-4], "a.lp", "a.lp is damaged"),
        (MPS[:-8], "a.mps", "a.mps is damaged"),
        (MPS.replace("r 1", "s 1"), "a.mps", "not defined"),
        (MPS.replace("c 1", "c one"), "a.mps", "one"),
        (MPS.replace("c 1", "c 1e30"), "a.mps", "not finite"),
        (MPS.replace("B x", "B z"), "a.mps", "'z', which COLUMNS lacks"),
        (mps(rows="L pick"), "a.mps", "two rows have the name 'pick'"),
        (mps(rows="X r"), "a.mps", "'X r' is no row"),
        (mps(bounds="UP B a"), "a.mps", "'UP B a' is no bound"),
        (mps("a cost 1"), "a.mps", "'a' lie apart"),
        (mps("b pick 2"), "a.mps", "'b' is twice in 'pick'"),
        (mps(bounds="\nQUADOBJ; a a 1"), "a.mps", "quadratic"),
        (mps(head="SENSE\nMAX\n"), "a.mps", "'SENSE' is in no known"),
        (mps(head="MAXIMIZE\n"), "a.mps", "'MAXIMIZE' is in no known"),
        (mps(sides="\nGOALS; pick 2"), "a.mps", "'GOALS' is no known"),
        (mps(head="OBJSENSE MIN MAX\n"), "a.mps", "more than one word"),
        (
            mps(head="OBJNAME pick\n"),
            "a.mps",
            "'pick' is no row of type N",
        ),
        (mps("M 'MARKER' 'SOSORG'"), "a.mps", "MARKER.* is not defined"),
        (mps(sides="RHS pick 2"), "a.mps", "one row two values"),
        (mps(Y, "G r", "B pick 2 r 1"), "a.mps", "keep one"),
        (mps(bounds="UP B a 1 2"), "a.mps", "is no bound"),
        (mps("y cost"), "a.mps", "neither MPS layout"),
        (
            lp("y", "y <= 1 + z; + y >= 4"),
            "a.lp",
            "'y <= 1 \\+ z' was not",
        ),
        (lp("y", "y >= 2 z; + z >= 4"), "a.lp", "'y >= 2 z' was not"),
        (lp("y", rest="bounds; y <= 3 z"), "a.lp", "'z' was not"),
        (
            lp("y", rest="bounds; y >= 1;Whole; y"),
            "a.lp",
            "'Whole' was not",
        ),
        (lp("y", rest="gen; y;Binarys; y"), "a.lp", "'Binarys' was not"),
        (lp("y").replace("min", "mincost"), "a.lp", "'mincost y' was not"),
        (lp("y", rest="end; y >= 1"), "a.lp", "was not read"),
        (lp("x[0]"), "a.lp", "square brackets .* MPS"),
        (GOOD, "a.txt", "in MPS format"),
        ("", "a.mps", "damaged"),
        (b"\xff\xfe\x00\x01", "a.lp", "damaged"),
        (gzip.compress(GOOD.encode())[:-9], "a.lp.gz", "damaged"),
        (GOOD.replace("+ y\nst", "+ [ y^2 ]/2\nst"), "a.lp", "quadratic"),
    ],
    ids=lambda _: "",
)
def test_bad_files(tmp_path, text, name, message, capfd):
    with pytest.raises(ValueError, match=message):
        written(tmp_path, text, name)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r", "\r\n"])
def test_files_from_other_systems(tmp_path, encoding, newline):
    text = MPS.replace("\n", newline).encode(encoding)
    assert written(tmp_path, text, "a.mps").solve([-1]).tolist() == [1]


def test_the_size_limit_counts_unzipped_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr("dabook.readers.read_model._MOST_BYTES", 1000)
    with pytest.raises(da.LimitError, match="a.lp.gz"):
        written(tmp_path, gzip.compress(b" " * 2000), "a.lp.gz")


def test_sets_that_do_not_overlap_are_all_read(tmp_path):
    with pytest.warns(UserWarning, match="'RHS', 'OTHER'"):
        model = written(tmp_path, mps(Y, "G r", "OTHER r 150"), "a.mps")
    assert da.decide(RENTS, model).value == 3 + 300


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_names_and_comments_from_windows(tmp_path, encoding):
    text = lp("3 Köln_€", "Köln_€ >= 2").encode(encoding)
    model = written(tmp_path, b"\\ \x81\xe9\n" + text)
    assert da.decide(RENTS, model).variables["Köln_€"] == 2


def test_reading_leaves_the_locale_as_it_was(tmp_path):
    kept = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "C.UTF-8")
    except locale.Error:
        pytest.skip("needs the locale C.UTF-8")
    try:
        assert da.decide(RENTS, written(tmp_path, lp("y"))).value == 3
        assert locale.setlocale(locale.LC_NUMERIC) == "C.UTF-8"
    finally:
        locale.setlocale(locale.LC_NUMERIC, kept)


WORDS = (
    "end min max minimize st s.t. subject to bound bounds free inf nan "
    "infinity bin binary gen general int integer semi sos lazy user e1 "
    "name rhs ranges rows endata marker obj plain"
)


@pytest.mark.parametrize("word", WORDS.split())
@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_any_name_is_read_right_or_refused(tmp_path, word, name):
    """The model that PuLP writes, against the one that it holds."""
    rng, read = np.random.default_rng(0), 0
    for cat in "Continuous", "Integer", "Binary":
        model = pulp.LpProblem("plan")
        a, b = (model.add_variable(each, cat="Binary") for each in "ab")
        y = model.add_variable(word, 0, 9, cat)
        z = model.add_variable("z", 1, 4, "Integer")
        model += 3 * a + 5 * b + int(rng.integers(3)) * y + z
        model += a + b >= 1
        model += y + z >= 2.5 * a + 1.5 * b
        write = model.writeLP if name == "a.lp" else model.writeMPS
        write(str(tmp_path / name))
        try:
            found = da.decide(RENTS, da.read_model(tmp_path / name))
        except ValueError as error:
            assert "damaged" in str(error)
            continue
        assert found.value == da.decide(RENTS, da.read_model(model)).value
        read += 1
    assert (
        read == 3 or name == "a.lp" and word not in ("plain", "to", "e1")
    )


@pytest.mark.parametrize("options", [{}, {"with_objsense": True}])
def test_a_maximising_file_from_the_installed_pulp(tmp_path, options):
    model = pulp.LpProblem("pick", pulp.LpMaximize)
    a, b = (model.add_variable(name, cat="Binary") for name in "ab")
    model += 3 * a + 5 * b
    model += a + b <= 1
    model.writeMPS(str(tmp_path / "a.mps"), **options)
    problem = da.read_model(tmp_path / "a.mps", negate=True)
    assert da.decide(sure({"a": -3}), problem).value == -5


@pytest.mark.parametrize(
    "profit, side, value",
    [
        ("2.000000000000e+00", "4.000000000000e+00", 3 - 8),
        ("-2.000000000000e0", "4.000000000000e0", 3 - 8),
        ("2", "4", 3 - 8),
        ("-2.000000000000e0", "4.000000000000e+00", None),
        ("-2.000000000000e-10", "4", None),
    ],
)
def test_the_sign_under_pulps_comment(tmp_path, profit, side, value):
    text = mps(f"y cost {profit}", bounds=f"UP B y {side}")
    (path := tmp_path / "a.mps").write_text("*SENSE:Maximize\n" + text)
    if value is None:
        with pytest.raises(ValueError, match="with_objsense=True"):
            da.read_model(path, negate=True)
        return
    with pytest.raises(ValueError, match="maximises"):
        da.read_model(path)
    assert da.decide(RENTS, da.read_model(path, True)).value == value


def test_an_error_of_the_reader_keeps_its_cause(tmp_path, monkeypatch):
    import pyscipopt

    path = tmp_path / "model.lp"
    path.write_text("min\n x\nst\n x >= >= 1\nend\n")
    with pytest.raises(ValueError, match="damaged") as caught:
        da.read_model(path)
    assert "SCIP" in str(caught.value.__cause__)

    class Failing(pyscipopt.Model):
        def readProblem(self, name):
            raise KeyError("no fault of the file")

    monkeypatch.setattr(pyscipopt, "Model", Failing)
    with pytest.raises(KeyError, match="no fault"):
        da.read_model(path)
