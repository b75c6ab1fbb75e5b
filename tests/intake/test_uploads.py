import io
import stat
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.intake import archive
from autograder.intake.upload import Unreadable, read_upload
from tests.intake.made import NAMES, RIGHT, STUB, notebook, otter_export, zipped
from tests.intake.test_notebooks import spliced


def read(upload):
    return read_upload(upload, "orbits", NAMES)


def tarred(name, data, kind=tarfile.REGTYPE):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        info = tarfile.TarInfo(name)
        info.size, info.type = len(data), kind
        tar.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def linked():
    info = zipfile.ZipInfo("data.csv")
    info.external_attr = (stat.S_IFLNK | 0o777) << 16
    return zipped({"hw.ipynb": notebook(), info: b"../elsewhere"})


def encrypted():
    data = bytearray(zipped({"hw.ipynb": notebook()}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


def nested(depth):
    return zipped({"in.zip": nested(depth - 1)} if depth > 1 else {"hw.ipynb": notebook()})


def claiming(size):
    data = bytearray(zipped({"hw.ipynb": notebook()}))
    at = data.index(b"PK\x01\x02") + 24
    data[at : at + 4] = size.to_bytes(4, "little")
    return bytes(data)


@pytest.mark.parametrize(
    "upload",
    [
        {"hw (2).ipynb": notebook()},
        {"hw.ipynb.txt": notebook()},
        {"hw": notebook()},
        {"hw.zip": notebook()},
        {"hw.ipynb": otter_export(notebook())},
        {"hw.zip": otter_export(notebook())},
        {"hw.zip": nested(archive.MAX_DEPTH)},
        {"hw.zip": zipped({"work\\hw.IPYNB": notebook()})},
        {"hw.tar.gz": tarred("./hw.ipynb", notebook())},
        {"hw.ipynb": notebook(), "hw.zip": otter_export(notebook())},
    ],
    ids=range(10),
)
def test_the_notebook_is_found_however_it_is_wrapped(upload):
    work = read(upload)
    assert ([cell.source for cell in work.cells], work.files, work.notes) == ([RIGHT], {}, [])


def test_a_zipped_working_folder():
    files = {
        "__MACOSX/hw/._mine.ipynb": b"\x00\x05\x16\x07",
        "hw/.ipynb_checkpoints/orbits-checkpoint.ipynb": notebook(RIGHT, "speed = abs"),
        "hw/Untitled.ipynb": notebook("1 + 1"),
        "hw/orbits.ipynb": notebook(STUB),
        "hw/tides.ipynb": notebook("def bulge():\n    return 1", assignment="tides"),
        "hw/mine.ipynb": notebook(),
        "hw/tools.py": b"G = 1",
        "hw/data/moons.csv": b"1,2",
        "hw/gravkit/__init__.py": b"",
        "hw/.DS_Store": b"",
        "elsewhere.txt": b"",
    }
    work = read({"a.zip": zipped(files), "beside.py": b"x = 1"})
    assert work.filename == "a.zip/hw/mine.ipynb"
    assert work.files == {"tools.py": b"G = 1", "data/moons.csv": b"1,2", "beside.py": b"x = 1"}
    assert "mine.ipynb was graded, not" in work.notes[0] and "Untitled.ipynb" in work.notes[0]
    assert "gravkit" in work.notes[1]


@pytest.mark.parametrize(
    "stub",
    [
        STUB,
        'def period(a):\n    """Work it out, and\n    return it."""\n    ...\n',
        "def period(a):\n    t = ...\n    return t\n",
        "def period(a):\n    return ...\n",
        "def period(a):\n    raise NotImplementedError\n",
    ],
)
def test_the_blank_handout_never_beats_a_renamed_answer(stub):
    upload = {"orbits.ipynb": notebook(stub), "Untitled.ipynb": notebook(assignment="")}
    assert read(upload).filename == "Untitled.ipynb"


def test_between_equals_the_later_copy_is_graded():
    upload = {"hw.ipynb": notebook(RIGHT, "old"), "hw (2).ipynb": notebook(RIGHT, "new")}
    assert read(upload).filename == "hw (2).ipynb"


def test_a_scratch_notebook_does_not_stand_in_for_a_broken_one():
    with pytest.raises(Unreadable, match="is cut off"):
        read({"hw.ipynb": notebook()[:99], "Untitled.ipynb": notebook("1")})


def test_a_broken_file_beside_the_work_is_only_noted():
    work = read({"old.zip": b"PK\x03\x04 cut", "hw.ipynb": notebook()})
    assert work.notes[0].startswith("Skipped: old.zip is damaged")


def test_a_zip_of_data_stays_a_helper_file():
    data = zipped({"moons.csv": b"1,2"})
    assert read({"hw.ipynb": notebook(), "data.zip": data}).files == {"data.zip": data}


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_zip_names_that_do_not_declare_their_encoding(encoding):
    raw = "Zoë.ipynb".encode(encoding)
    holder = "x" * (len(raw) - 6) + ".ipynb"
    data = zipped({holder: notebook()}).replace(holder.encode(), raw)
    assert read({"a.zip": data}).filename == "a.zip/Zoë.ipynb"


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (zipped({"hw.pdf": b"%PDF"}), "no notebook .*hw.pdf"),
        (zipped({}), "no notebook"),
        (b"", "is empty"),
        (otter_export(notebook())[:150], "damaged or cut off"),
        (zipped({"hw.ipynb": notebook(), "../x.py": b""}), "escapes"),
        (zipped({"hw.ipynb": notebook(), "..\\x.py": b""}), "escapes"),
        (zipped({"hw.ipynb": notebook(), "/x.py": b""}), "escapes"),
        (zipped({"hw.ipynb": notebook(), "C:\\x.py": b""}), "escapes"),
        (zipped({"-1" * 30_000 + "x.ipynb": notebook()}), "path of over"),
        (linked(), "is a link"),
        (tarred("hw.ipynb", b"", tarfile.SYMTYPE), "is a link"),
        (encrypted(), "encrypted"),
        (nested(archive.MAX_DEPTH + 1), "too deep"),
        (zipped({f"{n}.txt": b"" for n in range(archive.MAX_FILES + 1)}), "too many files"),
        (claiming(archive.MAX_BYTES + 1), "too large"),
        (claiming(10), "damaged"),
        (zipped({"hw.ipynb": notebook()}, zipfile.ZIP_BZIP2), "packed by a method"),
        (b"Rar!\x1a\x07", "RAR"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_archives_that_are_refused(data, reason):
    with pytest.raises(Unreadable, match=reason):
        read({"hw.zip": data})


def test_the_limits_hold_over_all_of_an_uploads_archives():
    half = zipped({f"{n}.txt": b"" for n in range(archive.MAX_FILES // 2 + 1)})
    with pytest.raises(Unreadable, match="too many files"):
        read({"hw.ipynb": notebook(), "a.zip": half, "b.zip": half})


@given(
    st.binary()
    | spliced(zipped({"a.zip": otter_export(notebook())}, zipfile.ZIP_STORED))
    | spliced(otter_export(notebook()))
    | spliced(tarred("hw.ipynb", notebook()))
)
def test_any_archive_gives_the_notebook_or_a_refusal(data):
    try:
        work = read({"hw.zip": data})
    except Unreadable as refusal:
        assert "hand in" in str(refusal).lower() or "no notebook" in str(refusal)
    else:
        assert work.filename.startswith("hw.zip")


@given(st.lists(st.text("ab./\\:\x00é", min_size=1, max_size=6), max_size=6))
def test_helper_files_can_always_be_written_inside_one_folder(tmp_path_factory, paths):
    folder = tmp_path_factory.mktemp("scratch")
    for name in read({"hw.ipynb": notebook(), **dict.fromkeys(paths, b"")}).files:
        assert folder in (folder / name).resolve().parents
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b"")
