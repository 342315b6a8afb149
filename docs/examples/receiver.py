"""Takes one webhook on loopback, checks its signature, prints it and ends.

    WEBHOOK_SECRET=whsec_… python3 receiver.py PORT
"""

import base64
import hmac
import os
import sys
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

KEY = base64.b64decode(os.environ["WEBHOOK_SECRET"].removeprefix("whsec_"))
TOLERANCE_SECONDS = 300
taken: list[bytes] = []


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        is_genuine = self.is_genuine(body)
        self.send_response(204 if is_genuine else 401)
        self.end_headers()
        if is_genuine:
            taken.append(body)

    def is_genuine(self, body: bytes) -> bool:
        timestamp = self.headers.get("webhook-timestamp", "0")
        signed = f"{self.headers['webhook-id']}.{timestamp}.".encode() + body
        expected = "v1," + base64.b64encode(hmac.digest(KEY, signed, "sha256")).decode()
        signatures = self.headers.get("webhook-signature", "").split()
        is_recent = abs(time.time() - int(timestamp)) < TOLERANCE_SECONDS
        return is_recent and any(hmac.compare_digest(expected, signature) for signature in signatures)


with HTTPServer(("127.0.0.1", int(sys.argv[1])), Receiver) as server:
    while not taken:
        server.handle_request()
print(taken[0].decode())
