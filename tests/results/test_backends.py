"""What both kinds of store must do alike."""

import hashlib
import io
import time

import pytest

from gaitweb.results import store

CONTENT = hashlib.shake_128(b"a walk").digest(100_000)
SHA256 = hashlib.sha256(CONTENT).hexdigest()


def write(key, content=CONTENT):
    with store.staged(key, [content]) as draft:
        draft.publish()


def read(key):
    with store.current().open(key) as file:
        return file.read()


@pytest.mark.parametrize("content", [b"", CONTENT], ids=["empty", "full"])
def test_key_gives_back_what_was_published_last(either_store, content):
    write("a/b", b"earlier")
    write("a/b", content)
    assert read("a/b") == content


def test_any_stretch_can_be_read(either_store):
    write("a/b")
    for start, count in [(0, 1), (70_000, 20_000), (99_990, 50), (100_000, 5)]:
        assert either_store.read("a/b", start, count) == CONTENT[start : start + count]
    with either_store.open("a/b") as file:
        assert (file.seek(0, io.SEEK_END), file.seek(50_000), file.read(9)) == (100_000, 50_000, CONTENT[50_000:50_009])


def test_draft_shows_nothing_before_it_is_published_and_leaves_nothing_if_it_is_not(either_store):
    with store.staged("a/b", [CONTENT]), pytest.raises(FileNotFoundError):
        either_store.open("a/b")
    either_store.check()
    assert [*either_store.entries("a"), *either_store.entries("incoming")] == []


def test_folders_are_listed_and_deleted_without_their_neighbours(either_store):
    for key in ("a/b/1", "a/b/2", "a/bc/1", "a/d", "ab/1"):
        write(key, key.encode())
    assert sorted(either_store.names("a")) == ["b", "bc", "d"]

    for _ in range(2):
        either_store.delete_folder("a/b")
        either_store.delete("a/d")

    (entry,) = either_store.entries("a")
    assert entry == ("a/bc/1", 6, pytest.approx(time.time(), abs=600))
    assert (read("ab/1"), either_store.names("none")) == (b"ab/1", [])


def test_raw_file_is_checked_mended_listed_and_deleted(db, either_store, settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    write(f"{SHA256[:2]}/notes.txt")
    write(store.key_of(SHA256), b"damaged")
    with pytest.raises(store.DamagedFileError):
        store.open_checked(SHA256)

    assert store.put(io.BytesIO(CONTENT)) == store.Blob(SHA256, 100_000)

    with store.local_copy(SHA256) as path:
        assert path.read_bytes() == CONTENT
    assert list(settings.DATA_DIR.glob("*/*")) == []
    assert [list(folder) for folder in store.list_files()] == [[SHA256]]
    store.delete(SHA256)
    with pytest.raises(FileNotFoundError):
        store.open_file(SHA256)
    assert store.put(io.BytesIO(CONTENT)).sha256 == SHA256
