"""Where `write_csv` may write, and what a spreadsheet makes of it."""

import os
import re
import stat

import pytest

import dabook as da

ONE = da.MassFunction([0], [1], [1])
TEXT = "focal,lower,upper,mass\n0,0.0,1.0,1.0\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs pipes")


def test_a_read_only_file_is_left_alone(tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("precious")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only.*m.csv"):
        da.write_csv(ONE, path)
    assert path.read_text() == "precious"


@posix
def test_a_pipe_is_written_through(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    (link := tmp_path / "link").symlink_to(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    for path in pipe, link:
        da.write_csv(ONE, path)
        assert os.read(reader, 999).decode() == TEXT
    os.close(reader)
    assert stat.S_ISFIFO(pipe.stat().st_mode)


@posix
def test_a_file_that_is_already_open_keeps_what_it_holds(tmp_path):
    with (tmp_path / "log").open("a") as log:
        print("before", file=log, flush=True)
        da.write_csv(ONE, f"/dev/fd/{log.fileno()}")
        print("after", file=log)
    assert (tmp_path / "log").read_text() == f"before\n{TEXT}after\n"


@pytest.mark.parametrize("before", [";", "\t", "; ", ';"', "\\;", ";;"])
@pytest.mark.parametrize("sign", "=+-@")
def test_no_separator_uncovers_a_formula(before, sign, tmp_path):
    text, path = f"a{before}{sign}1+1", tmp_path / "m.csv"
    for label in text, (text, "b"), (text,):
        m = da.MassFunction([0], [1], [1], [label])
        da.write_csv(m, path)
        assert not re.search('[;\t][ "]*[-=+@]', path.read_text())
        assert da.read_csv(path) == m
