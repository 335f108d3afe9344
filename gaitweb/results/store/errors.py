"""Every failure of the store is an `OSError`."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from gaitweb.jobs.outages import OutageError

_MENDABLE = {
    *(errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES, errno.EPERM, errno.EMFILE, errno.ENFILE),
    *(errno.ESTALE, errno.ENOTCONN, errno.EHOSTDOWN, errno.ETIMEDOUT),  # a network's disk
}


class DamagedFileError(OSError):
    """A stored file no longer has the bytes that were uploaded."""


class UnavailableError(OSError, OutageError):
    """The store is down, full, read-only or wrongly set up. The message gives the cause, and is fit for a log."""


@contextmanager
def disk_outages() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in _MENDABLE and not isinstance(error, UnavailableError):
            raise UnavailableError(error.errno, f"The store's disk cannot be used: {error.strerror}.") from error
        raise
