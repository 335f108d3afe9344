"""A server on loopback that stands before the real one, and misbehaves as a test asks."""

import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Front(ThreadingHTTPServer):
    """`ask(request)` may change the request's `body`, or answer in the real server's place. `reply` edits a body."""

    def __init__(self, port_behind):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.port_behind, self.url = port_behind, f"http://127.0.0.1:{self.server_port}"
        self.requests, self.ask, self.reply = [], lambda request: None, lambda body: body
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that hangs up is no fault here."""


def refusal(status, code, message=""):
    body = f"<Error><Code>{code}</Code><Message>{message}</Message></Error>".encode()
    return status, {"Content-Length": len(body)}, body


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def answer(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((self.command, self.path, self.client_address[1]))
        status, headers, body = self.server.ask(self) or self.passed_on()
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        self.close_connection = len(body) != int(headers["Content-Length"])

    do_GET = do_PUT = do_POST = do_DELETE = answer

    def passed_on(self):
        behind = HTTPConnection("127.0.0.1", self.server.port_behind, timeout=60)
        try:
            behind.request(self.command, self.path, self.body, dict(self.headers))
            response = behind.getresponse()
            body = response.read()
        finally:
            behind.close()
        headers = {name: value for name, value in response.getheaders() if name != "Transfer-Encoding"}
        return response.status, headers | {"Content-Length": len(body)}, self.server.reply(body)

    def log_message(self, *_):
        pass
