"""docker-compose.yml without Docker: each service's command as a process, changed only in addresses and folders."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import psutil

from gaitweb.embedded.postgres import choose_identity
from gaitweb.embedded.processes import kill
from tests.programs import free_ports, program
from tests.stack_fixtures import PATIENCE_S, users_environment, wait_until

ROOT = Path(__file__).parents[2]
DEBIANS_POSTGRES = sorted(Path("/usr/lib/postgresql").glob("*/bin"))


def resolve(folder, **settings):
    """What Compose makes of the files, given the example `.env` with these settings added."""
    shutil.copy(ROOT / "docker-compose.yml", folder)
    added = "".join(f"{name}='{value}'\n" for name, value in settings.items())
    (folder / ".env").write_text((ROOT / ".env.example").read_text() + added)
    command = [program("docker-compose", "conda-forge's docker-compose"), "config", "--format=json"]
    return subprocess.run(command, cwd=folder, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)


class Deployment:
    def __init__(self, folder, **settings):
        self.folder, self.processes = folder, {}
        self.http_port, https_port, *inner = free_ports(6)
        self.ports = dict(zip(("5432", "6379", "8000", "2020"), map(str, inner), strict=True))
        self.url = f"https://localhost:{https_port}"
        self.authority = folder / "proxy/caddy/pki/authorities/local/root.crt"
        ports = {"GAITWEB_HTTP_PORT": self.http_port, "GAITWEB_HTTPS_PORT": https_port}
        resolved = resolve(folder, GAITWEB_URL=self.url, **ports, **settings)
        assert resolved.returncode == 0, resolved.stderr
        self.services = json.loads(resolved.stdout)["services"]

        postgres = program("postgres", "Debian's postgresql", DEBIANS_POSTGRES)
        program("redis-server", "Debian's redis-server")
        program("caddy", "conda-forge's caddy")
        self.path = os.pathsep.join([str(Path(sys.executable).parent), str(Path(postgres).parent), os.environ["PATH"]])
        self.identity = choose_identity()
        caddyfile = self.local((ROOT / "deploy/Caddyfile").read_text()).replace("name web", "name 127.0.0.1")
        (folder / "Caddyfile").write_text(caddyfile.replace("admin off", "admin off\n\tdefault_bind 127.0.0.1"))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for name in list(self.processes):
            self.kill(name)

    def up(self):
        """Each service starts when its `depends_on` holds."""
        self._initialise_postgres()
        for name in self.services:
            self._start_with_needs(name)
        for name, service in self.services.items():
            if "healthcheck" in service:
                self.wait_until_healthy(name)
        return self

    def start(self, name):
        command = [self.local(word) for word in self.services[name]["command"]]
        if name == "postgres":
            command = [*self.identity.prefix, *command, "--listen_addresses=127.0.0.1", "--unix_socket_directories="]
        elif name == "redis":
            command += ["--bind", "127.0.0.1"]
        with (self.folder / f"{name}.log").open("ab") as log:
            self.processes[name] = subprocess.Popen(command, stdout=log, stderr=log, **self._container(name))

    def kill(self, name):
        process = self.processes.pop(name)
        if process.poll() is None:
            kill([main := psutil.Process(process.pid), *main.children(recursive=True)])
        process.wait()

    def run(self, name, *command):
        """As `docker compose exec`."""
        command = [self.local(str(word)) for word in command]
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, **self._container(name))

    def is_healthy(self, name):
        _, *command = self.services[name]["healthcheck"]["test"]
        return self.run(name, *command).returncode == 0

    def wait_until_healthy(self, name):
        def healthy():
            assert self.processes[name].poll() is None, self.log(name)
            return self.is_healthy(name)

        wait_until(healthy, f"{name} is healthy")

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def local(self, text):
        text = re.sub(r"\b(postgres(?=:5432)|redis(?=:6379)|0\.0\.0\.0)\b", "127.0.0.1", text)
        text = re.sub(rf"(?:^|(?<=[: ]))({'|'.join(self.ports)})\b", lambda port: self.ports[port[0]], text)
        return re.sub(r"^/etc/caddy|^(?=/backups)", str(self.folder), text)

    def _start_with_needs(self, name):
        if name in self.processes:
            return
        for other, need in self.services[name].get("depends_on", {}).items():
            self._start_with_needs(other)
            if need["condition"] == "service_healthy":
                self.wait_until_healthy(other)
            else:
                assert self.processes[other].wait(PATIENCE_S) == 0, self.log(other)
        self.start(name)

    def _container(self, name):
        """Its environment, with what its image would set, and a folder of its own to work in."""
        home = self.folder / name
        home.mkdir(exist_ok=True)
        image = {
            "postgres": {"PGDATA": str(home / "data"), "PGPORT": self.ports["5432"], "LC_ALL": "C.UTF-8"},
            "proxy": {"XDG_DATA_HOME": str(home), "XDG_CONFIG_HOME": str(home)},
            "redis": {},
        }.get(name, {"GAITWEB_DATA_DIR": str(self.folder / "data")})
        given = {key: self.local(value) for key, value in self.services[name].get("environment", {}).items()}
        return {"env": users_environment(PATH=self.path, **image, **given), "cwd": home, "stdin": subprocess.DEVNULL}

    def _initialise_postgres(self):
        """What the Postgres image does at its first start."""
        container = self._container("postgres")
        user, password = (container["env"][f"POSTGRES_{each}"] for each in ("USER", "PASSWORD"))
        (container["cwd"] / "password").write_text(password)
        self.identity.own(container["cwd"])
        initdb = ["initdb", f"--username={user}", "--pwfile=password", "--auth=scram-sha-256", "--no-sync"]
        made = self.run("postgres", *self.identity.prefix, *initdb)
        assert made.returncode == 0, made.stderr
        del container["stdin"]
        create = [*self.identity.prefix, "postgres", "--single", "postgres"]
        subprocess.run(create, input=f"CREATE DATABASE {user}".encode(), capture_output=True, check=True, **container)
