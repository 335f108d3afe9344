"""A zip file that is written as a stream, and whose members say nothing of when they were made."""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

# The earliest that the format can hold.
NO_TIME = (1980, 1, 1, 0, 0, 0)

_OWNER_ONLY_FILE = 0o100600


class Archive:
    """`check` raises once the export has ended. It runs before each member; call it too while you gather a long one.

    `workspace` is a folder for files on their way in. It is deleted when the job ends.
    """

    def __init__(self, file: ZipFile, workspace: Path, check: Callable[[], None]) -> None:
        self._file, self.workspace, self.check = file, workspace, check

    def open(self, name: str, *, compress: bool = True) -> IO[bytes]:
        """A new member, of any size. Only one can be open at a time."""
        self.check()
        member = ZipInfo(name, NO_TIME)
        member.compress_type = ZIP_DEFLATED if compress else ZIP_STORED
        member.external_attr = _OWNER_ONLY_FILE << 16
        return self._file.open(member, "w", force_zip64=True)

    def add_text(self, name: str, text: str) -> None:
        with self.open(name) as member:
            member.write(text.encode())

    def add_file(self, name: str, source: IO[bytes], *, compress: bool = True) -> None:
        with self.open(name, compress=compress) as member:
            shutil.copyfileobj(source, member)
