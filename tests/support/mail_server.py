"""As much of an SMTP server as it takes to receive mail on loopback. It offers no encryption."""

import email
import email.policy
import socketserver
import threading
from contextlib import contextmanager


class _Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            self.server.commands.append(verb := line.split()[0].upper().decode())
            if verb == "DATA":
                self.wfile.write(b"354 Go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.messages.append(email.message_from_bytes(content, policy=email.policy.default))
            answers = {"EHLO": b"250-Hello\r\n250 AUTH PLAIN", "AUTH": b"235 Welcome", "QUIT": b"221 Bye"}
            self.wfile.write(answers.get(verb, b"250 OK") + b"\r\n")


@contextmanager
def mail_server():
    """Has its `port`, and the `commands` and `messages` that it has received."""
    with socketserver.TCPServer(("127.0.0.1", 0), _Conversation) as server:
        server.port, server.commands, server.messages = server.server_address[1], [], []
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
