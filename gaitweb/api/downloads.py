"""Answering with a file of the store."""

from typing import IO

from django.http import FileResponse

from gaitweb.results import store

BYTES = "application/octet-stream"


def as_download(content: IO[bytes], name: str, content_type: str = BYTES) -> FileResponse:
    response = FileResponse(content, as_attachment=True, filename=name, content_type=content_type)
    response.block_size = store.BLOCK_BYTES
    return response
