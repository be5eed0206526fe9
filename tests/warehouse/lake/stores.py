"""An S3 store that minds its bucket's region, and can speak TLS: a front for moto, on loopback."""

import re
import ssl
import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from urllib.parse import urlsplit

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

HOST = "127.0.0.1"


def private_authority(folder, name):
    """The PEM files of an authority, and of a key and certificate for HOST that it has signed."""

    def certificate(subject, key, extension):
        issuer, subject = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, subject))
        now, day = datetime.now(UTC), timedelta(days=1)
        serial = x509.random_serial_number()
        unsigned = x509.CertificateBuilder(
            issuer, subject, key.public_key(), serial, now - day, now + day
        ).add_extension(extension, critical=False)
        return unsigned.sign(authority_key, hashes.SHA256()).public_bytes(pem)

    pem = serialization.Encoding.PEM
    authority_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    authority, server = folder / f"{name}.pem", folder / f"{name}-server.pem"
    authority.write_bytes(certificate(name, authority_key, x509.BasicConstraints(True, None)))
    server.write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        + certificate(HOST, key, x509.SubjectAlternativeName([x509.IPAddress(ip_address(HOST))]))
    )
    return authority, server


@contextmanager
def store_in(region, behind, certificate=None, wrong_region_status=301):
    """Gives its address. Like Amazon's, it answers a request for another region with its own."""

    class Front(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if re.search(r"/([\w-]+)/s3/", self.headers["Authorization"])[1] != region:
                status, content = wrong_region_status, b""
                headers = [("x-amz-bucket-region", region), ("Content-Length", "0")]
            else:
                with closing(HTTPConnection(urlsplit(behind).netloc)) as moto:
                    moto.request(self.command, self.path, body, dict(self.headers))
                    answer = moto.getresponse()
                    status, headers, content = answer.status, answer.getheaders(), answer.read()
            self.send_response_only(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(content)

    for method in ("GET", "HEAD", "PUT", "POST", "DELETE"):
        setattr(Front, f"do_{method}", Front.answer)
    with ThreadingHTTPServer((HOST, 0), Front) as server:
        if certificate:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate)
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        try:
            yield f"{'https' if certificate else 'http'}://{HOST}:{server.server_port}"
        finally:
            server.shutdown()
