"""Walkers that send their chunks in real time, each sensor on a connection of its own, to a server on loopback."""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

# Whoever is this far behind has failed, and would only make the trial longer.
GIVE_UP_S = 2.0


@dataclass(frozen=True)
class Chunks:
    duration_s: float  # of each
    bodies: Mapping[str, Sequence[bytes]]  # by placement


@dataclass
class Trial:
    """A delay runs from when a chunk was due to be sent, so time spent behind the one before counts."""

    chunks: int
    delays_s: list[float] = field(default_factory=list)
    strides: int = 0
    took_s: float = 0.0


class Connection:
    """Just enough HTTP, since the senders share the server's cores."""

    def __init__(self, token: str, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._headers = f"Host: 127.0.0.1\r\nAuthorization: Bearer {token}\r\nContent-Type: application/json\r\n"
        self._reader, self._writer = reader, writer

    async def post(self, path: str, body: bytes = b"{}") -> Any:
        head = f"POST /api/v1/live/{path} HTTP/1.1\r\n{self._headers}Content-Length: {len(body)}\r\n\r\n"
        self._writer.write(head.encode() + body)
        answer = (await self._reader.readuntil(b"\r\n\r\n")).lower()
        content = await self._reader.readexactly(int(answer.partition(b"content-length:")[2].split()[0]))
        if not answer.startswith(b"http/1.1 20"):
            raise RuntimeError(f"The server refused a request: {content.decode()}")
        return json.loads(content)


@asynccontextmanager
async def _connect(port: int, token: str) -> AsyncIterator[Connection]:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    try:
        yield Connection(token, reader, writer)
    finally:
        writer.close()


async def walk(port: int, tokens: Sequence[str], chunks: Chunks, *, paced: bool = True) -> Trial:
    """A walker for each token. Unless `paced`, each chunk goes as soon as the one before is answered."""

    async def once(token: str, path: str) -> Any:
        async with _connect(port, token) as connection:
            return await connection.post(path)

    async def send(token: str, stream: str, bodies: Sequence[bytes], first_due_s: float) -> None:
        await asyncio.sleep(first_due_s - time.monotonic() if paced else 0)
        async with _connect(port, token) as connection:
            for seq, body in enumerate(bodies):
                due_s = first_due_s + seq * chunks.duration_s
                if paced and seq and time.monotonic() > due_s + GIVE_UP_S:
                    return
                await asyncio.sleep(due_s - time.monotonic() if paced else 0)
                reply = await connection.post(f"{stream}/chunks/", body)
                trial.delays_s.append(time.monotonic() - due_s)
                trial.strides += len(reply["strides"])

    streams = [(token, (await once(token, ""))["id"]) for token in tokens]
    sensors = [(*stream, bodies) for stream in streams for bodies in chunks.bodies.values()]
    trial, start_s = Trial(sum(len(bodies) for *_, bodies in sensors)), time.monotonic()
    spacing_s = chunks.duration_s / len(sensors)
    await asyncio.gather(*(send(*sensor, start_s + index * spacing_s) for index, sensor in enumerate(sensors)))
    trial.took_s = time.monotonic() - start_s
    return trial
