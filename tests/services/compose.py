"""Runs the commands of docker-compose.yml as processes. Only host names and ports are changed, to loopback."""

import re
import subprocess
import sys

import yaml

from tests.live import COMMAND, ROOT, Installation, free_port, wait_for
from tests.services.servers import Redis, program

COMPOSE_FILE = ROOT / "docker-compose.yml"
VARIABLE = re.compile(r"\$\{(\w+):([-?])([^}]*)\}")


def services(variables):
    def value(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name, default)

    return yaml.safe_load(VARIABLE.sub(value, COMPOSE_FILE.read_text()))["services"]


class Compose:
    def __init__(self, folder, postgres, **environment):
        secrets = {"POSTGRES_PASSWORD": postgres.password, "REDIS_PASSWORD": Redis.password}
        self.services = services(secrets | {"VALVEBOOK_SECRET_KEY": "a key for tests " * 4})
        web_port, redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{web_port}"
        self._local = {"@postgres:": "@127.0.0.1:", "@redis:": "@127.0.0.1:", "0.0.0.0": "127.0.0.1"}
        self._local |= {"5432": str(postgres.port), "6379": str(redis_port), "8000": str(web_port)}
        self.processes, self.postgres, self._extra = {}, postgres, environment
        self.installation = Installation(folder, **self._environment("migrate"))
        postgres.execute(f"CREATE DATABASE {self.services['postgres']['environment']['POSTGRES_DB']}")
        self.redis = Redis(self._command(self.services["redis"]["command"])[1:], redis_port, folder)

    def _here(self, text):
        return re.sub("|".join(map(re.escape, self._local)), lambda match: self._local[match[0]], text or "")

    def _environment(self, service):
        return {name: self._here(value) for name, value in self.services[service]["environment"].items()} | self._extra

    def _command(self, words):
        start = {"valvebook": COMMAND, "python": [sys.executable]}.get(words[0]) or [program(words[0])]
        return [*start, *map(self._here, words[1:])]

    def _popen(self, service, words, **options):
        environment = self.installation.environment | self._environment(service)
        return subprocess.Popen(self._command(words), env=environment, cwd=self.installation.folder, **options)

    def start(self, service, name=None):
        folder, name = self.installation.folder, name or service
        with (folder / f"{name}.out").open("a") as stdout, (folder / f"{name}.err").open("a") as stderr:
            self.processes[name] = self._popen(service, self.services[service]["command"], stdout=stdout, stderr=stderr)
        return self.processes[name]

    def stop(self, name):
        process = self.processes.pop(name)
        process.terminate()
        return process.wait(60)

    def healthy(self, service):
        kind, *words = self.services[service]["healthcheck"]["test"]
        assert kind == "CMD"
        return self._popen(service, words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).wait() == 0

    def up(self):
        waiting = [name for name, service in self.services.items() if "migrate" in service.get("depends_on", ())]
        for service in waiting:
            self.start(service)
        for service in waiting:
            wait_for(lambda service=service: self.healthy(service), service)

    def down(self):
        for process in self.processes.values():
            process.kill()
            process.wait()
        self.redis.kill()
