"""A real S3 server on loopback, for tests and benchmarks: SeaweedFS with one bucket, and a key for that alone."""

import json
import secrets
import signal
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

from gaitweb.embedded.processes import die_with_parent
from gaitweb.store_address import StoreAddress

BUCKET = "gaitweb"
PATIENCE_S = 120

_PORTS = [f"{part}.port{kind}" for part in ("s3", "master", "volume", "filer") for kind in ("", ".grpc")]


class Seaweed:
    """`admin` is a boto3 client that may do anything."""

    def __init__(self, program: str, folder: Path) -> None:
        self._program, self._folder, self.secret = program, folder, secrets.token_hex(16)

    def __enter__(self) -> Self:
        with ExitStack() as held:
            listeners = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in _PORTS]
            self._ports = [listener.getsockname()[1] for listener in listeners]
        self.port, self.endpoint = self._ports[0], f"http://127.0.0.1:{self._ports[0]}"
        (self._folder / "keys.json").write_text(json.dumps(self._identities()))
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def start(self) -> None:
        """Also after `stop`, with the same address and contents."""
        options = [
            *("-dir=.", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.peers=none"),
            *("-volume.max=100", "-volume.minFreeSpace=100MiB"),
            *("-s3", "-s3.config=keys.json", "-s3.iam=false", "-s3.port.iceberg=0"),
            *(f"-{part}.localSocket={part}.sock" for part in ("s3", "filer")),
            *(f"-{name}={port}" for name, port in zip(_PORTS, self._ports, strict=True)),
        ]
        with (self._folder / "log").open("ab") as log:
            command, tie = [self._program, "server", *options], die_with_parent(signal.SIGKILL)
            self.process = subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log, preexec_fn=tie)
        try:
            self._make_bucket()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for name, port in zip(_PORTS, self._ports, strict=True):
            Path(f"/tmp/seaweedfs-{name.partition('.')[0]}-grpc-{port}.sock").unlink(missing_ok=True)

    def address(self, prefix: str) -> StoreAddress:
        return StoreAddress(BUCKET, prefix, self.endpoint, "us-east-1", "gaitweb-key", self.secret)

    def environment(self, prefix: str) -> dict[str, str]:
        return {
            "GAITWEB_STORE_URL": f"s3://{BUCKET}/{prefix}",
            "AWS_ENDPOINT_URL": self.endpoint,
            "AWS_ENDPOINT_URL_S3": "",
            "AWS_ACCESS_KEY_ID": "gaitweb-key",
            "AWS_SECRET_ACCESS_KEY": self.secret,
            "AWS_SESSION_TOKEN": "",
            "AWS_DEFAULT_REGION": "us-east-1",
        }

    def _identities(self) -> dict[str, Any]:
        rights = {"admin": ["Admin"], "gaitweb": [f"{right}:{BUCKET}" for right in ("Read", "Write", "List")]}
        keys = {name: [{"accessKey": f"{name}-key", "secretKey": self.secret}] for name in rights}
        return {"identities": [{"name": name, "credentials": keys[name], "actions": rights[name]} for name in rights]}

    def _make_bucket(self) -> None:
        import boto3
        from botocore.config import Config
        from botocore.exceptions import BotoCoreError, ClientError

        config = Config(retries={"total_max_attempts": 1}, defaults_mode="legacy")
        session = boto3.Session("admin-key", self.secret, region_name="us-east-1")
        self.admin = session.client("s3", endpoint_url=self.endpoint, config=config)
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                if not self.admin.list_buckets().get("Buckets"):
                    self.admin.create_bucket(Bucket=BUCKET)
                # After its first write, the server takes no other until it is 15 seconds old.
                for _ in range(2):
                    self.admin.put_object(Bucket=BUCKET, Key="first", Body=b"first")
                self.admin.delete_object(Bucket=BUCKET, Key="first")
                return
            except (BotoCoreError, ClientError) as error:
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"SeaweedFS did not start:\n{(self._folder / 'log').read_text()}") from error
                time.sleep(0.1)
