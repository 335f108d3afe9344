"""A disk that can be filled in a moment: a tmpfs that only this process and its children can see."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

CLONE_NEWNS, CLONE_NEWUSER = 0x20000, 0x10000000
MS_REC, MS_PRIVATE = 0x4000, 0x40000
MNT_DETACH = 2

_libc = ctypes.CDLL(None, use_errno=True)


def is_allowed(folder: Path) -> bool:
    """Tried in a child, since a process cannot leave a namespace in which it then may not mount."""
    if (child := os.fork()) == 0:
        try:
            with mounted(folder, 2**20):
                os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0


@contextmanager
def mounted(folder: Path, size_bytes: int) -> Iterator[None]:
    """Call it before any thread starts, as one does when numpy loads."""
    uid, gid = os.geteuid(), os.getegid()
    if _libc.unshare(CLONE_NEWNS):
        _check(_libc.unshare(CLONE_NEWNS | CLONE_NEWUSER))
        for name, text in {"setgroups": "deny", "uid_map": f"{uid} {uid} 1", "gid_map": f"{gid} {gid} 1"}.items():
            Path("/proc/self", name).write_text(text)
    _check(_libc.mount(None, b"/", None, ctypes.c_ulong(MS_REC | MS_PRIVATE), None))
    _check(_libc.mount(b"tmpfs", bytes(folder), b"tmpfs", ctypes.c_ulong(0), f"size={size_bytes},mode=700".encode()))
    try:
        yield
    finally:
        _libc.umount2(bytes(folder), MNT_DETACH)


def _check(result: int) -> None:
    if result:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
