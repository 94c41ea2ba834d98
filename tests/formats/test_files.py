import os
import stat
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from emproof.formats import files, lock
from emproof.formats.decoding import read_text
from emproof.formats.files import protecting_inputs, updating, whole_file, write_text
from emproof.verify import InputError


@pytest.fixture
def real(tmp_path):
    (tmp_path / "real").write_text("old")
    return tmp_path / "real"


def test_a_failed_write_leaves_the_file_and_no_litter(real):
    with pytest.raises(InputError, match="No space"), whole_file(real) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert (real.read_text(), list(real.parent.iterdir())) == ("old", [real])


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_is_written_through_and_permissions_stay(real, link):
    real.chmod(0o640)
    link(real, other := real.with_name("other"))
    write_text(other, "new")
    assert (real.read_text(), other.samefile(real), stat.S_IMODE(real.stat().st_mode)) == ("new", True, 0o640)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_what_a_run_has_read_is_not_written_under_any_name(real, link):
    link(real, other := real.with_name("other"))
    with protecting_inputs():
        read_text(real, max_characters=99)
        with pytest.raises(InputError, match="input of this run"):
            write_text(other, "new")
    assert real.read_text() == "old"


def test_a_named_pipe_is_written_to_or_given_up_on(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as reader:
        heard = reader.submit(pipe.read_text)
        write_text(pipe, "x" * 200_000)
    assert (len(heard.result()), pipe.is_fifo()) == (200_000, True)
    monkeypatch.setattr(files, "READER_SECONDS", 0.05)
    with pytest.raises(InputError, match="nothing has read"):
        write_text(pipe, "x")


@pytest.mark.parametrize(("name", "cause"), [(".", "Is a directory"), ("real/below", "Not a dir"), ("loop", "levels")])
def test_a_name_that_cannot_be_written(real, name, cause):
    real.with_name("loop").symlink_to("loop")
    with pytest.raises(InputError, match=cause):
        write_text(real.parent / name, "new")


def test_updates_take_turns(real):
    def append(mark):
        with updating(real):
            before = real.read_text()
            time.sleep(0.01)
            write_text(real, before + mark)

    with ThreadPoolExecutor(4) as runs:
        list(runs.map(append, "1234"))
    assert (sorted(real.read_text()), list(real.parent.iterdir())) == (sorted("old1234"), [real])


def test_the_lock_of_a_killed_run_is_broken(real, monkeypatch):
    monkeypatch.setattr(lock, "STALE_SECONDS", 0.05)
    real.with_name(".real.lock").touch()
    with updating(real):
        write_text(real, "new")
    assert list(real.parent.iterdir()) == [real]
