"""The network between a device and the test's own server, which the test can take away."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Network:
    """Relays connections at `url` to the server. While it is down, nothing passes in either direction."""

    def __init__(self, server):
        self._server = ("127.0.0.1", urlsplit(server.url).port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._fatal_request = None
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self.is_up = True

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        self._sockets.append(self._listener)
        self.go_down()

    def go_down(self):
        self.is_up = False
        while self._sockets:
            _close(self._sockets.pop())

    def come_up(self, until_the_answer_to=None):
        """It may go down again just as the server begins to answer a request that holds these bytes."""
        self._fatal_request, self.is_up = until_the_answer_to, True

    def _accept(self):
        with suppress(OSError):
            while True:
                device, _ = self._listener.accept()
                if not self.is_up:
                    _close(device)
                    continue
                server, doomed = socket.create_connection(self._server), threading.Event()
                self._sockets += [device, server]
                for carry in (self._carry_requests, self._carry_answers):
                    threading.Thread(target=carry, args=(device, server, doomed), daemon=True).start()

    def _carry_requests(self, device, server, doomed):
        with suppress(OSError):
            while data := device.recv(65536):
                if self._fatal_request and self._fatal_request in data:
                    doomed.set()
                server.sendall(data)
        _close(server)

    def _carry_answers(self, device, server, doomed):
        with suppress(OSError):
            while data := server.recv(65536):
                if doomed.is_set():
                    self.go_down()
                device.sendall(data)
        _close(device)


def _close(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
