"""The workers that `valvebook serve` keeps running beside the web server."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from pathlib import Path

_ROOT = str(Path(__file__).parent.parent)


class Workers:
    """One child process for each queue, started again if it dies. A worker in the server's process would slow pages."""

    def __init__(self, queues: Iterable[str]) -> None:
        self._stopping = threading.Event()
        self._children = {queue: self._start(queue) for queue in queues}
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @staticmethod
    def _start(queue: str) -> "subprocess.Popen[bytes]":
        # -P keeps a folder named config in the working directory from being taken for ours.
        command = [sys.executable, "-P", "-m", "config", "worker", "--queue", queue, "--attached"]
        path = os.pathsep.join(filter(None, [_ROOT, os.environ.get("PYTHONPATH")]))
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, env=os.environ | {"PYTHONPATH": path}, start_new_session=True
        )

    def _watch(self) -> None:
        while not self._stopping.wait(2):
            for queue, child in self._children.items():
                if child.poll() is not None:
                    self._children[queue] = self._start(queue)

    def stop(self) -> None:
        """Stop at once. A job that is cut short has committed nothing, and is picked up at the next start."""
        self._stopping.set()
        self._watcher.join()
        for child in self._children.values():
            child.kill()
            child.wait()


def exit_with_parent() -> None:
    """End this process when its standard input closes, which happens however the parent dies."""

    def wait() -> None:
        while os.read(0, 1):
            pass
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
