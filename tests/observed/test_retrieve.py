"""Retrieval, against a server of the test's own on loopback."""

import gzip
import hashlib
import os
import shutil
import socket
import ssl
import subprocess
import threading
import time
import zlib
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import epirepro
from epirepro.errors import InputError
from epirepro.files import read_json
from epirepro.observed import download
from epirepro.observed.retrieve import Unavailable, find, offline, retrieve
from epirepro.settings import Settings
from epirepro.workflow.observed_plan import observed_specs
from epirepro.workflow.seals import is_current, seal
from epirepro.workflow.stages import retrieve as retrieve_stage
from epirepro.workflow.store import Store

BODY = b"date,cases\n2020-03-01,5\n"
SUM = hashlib.sha256(BODY).hexdigest()
OK = b"HTTP/1.0 200 OK\r\n"
WHOLE = OK + b"Content-Length: %d\r\n\r\n" % len(BODY) + BODY
BUSY = b"HTTP/1.0 503 Service Unavailable\r\n"


def encoded(coding, body):
    return OK + b"Content-Encoding: %s\r\n\r\n" % coding + body


REPLIES = {
    "/gzip": encoded(b"GZIP", gzip.compress(BODY)),
    "/members": encoded(b"gzip", gzip.compress(BODY[:9]) + gzip.compress(BODY[9:])),
    "/deflate": encoded(b"deflate", zlib.compress(BODY)),
    "/bare-deflate": encoded(b"deflate", zlib.compress(BODY, wbits=-15)),
    "/twice": encoded(b"deflate, gzip", gzip.compress(zlib.compress(BODY))),
    "/cut-gzip": encoded(b"gzip", gzip.compress(BODY)[:-6]),
    "/not-gzip": encoded(b"gzip", BODY),
    "/brotli": encoded(b"br", BODY),
    "/inflating": encoded(b"gzip", gzip.compress(bytes(10_000))),
    "/busy": BUSY + b"\r\n",
    "/tomorrow": BUSY + b"Retry-After: 86400\r\n\r\n",
    "/whole": WHOLE,
    "/d%C3%ADa%201": WHOLE,
    "/unsized": OK + b"\r\n" + BODY,
    "/cut": WHOLE[:-5],
    "/cut-chunk": b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nff\r\nabc",
    "/closed": b"",
    "/absent": b"HTTP/1.0 404 Not Found\r\n\r\n",
    "/moved": b"HTTP/1.0 302 Found\r\nLocation: /whole\r\n\r\n",
    "/loop": b"HTTP/1.0 302 Found\r\nLocation: /loop\r\n\r\n",
    "/to-ftp": b"HTTP/1.0 302 Found\r\nLocation: ftp://HERE/whole\r\n\r\n",
    "/silent": b"",
    "/trickle-body": OK + b"\r\n",
    "/trickle-header": OK + b"X-Slow: ",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        with suppress(OSError):
            reply = self.server.first_replies.pop(0) if self.server.first_replies else REPLIES[self.path]
            self.wfile.write(reply.replace(b"HERE", self.headers["Host"].encode()))
            if self.path == "/silent":
                self.server.finished.wait()
            while self.path.startswith("/trickle") and not self.server.finished.wait(0.01):
                self.wfile.write(b"x")


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name in ("EPIREPRO_DATA", "EPIREPRO_OFFLINE"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "*")  # overrides the system's proxy settings too


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits between attempts, which are recorded and not sat through."""
    asked = []
    clock = {"monotonic": time.monotonic, "time": time.time, "sleep": asked.append}
    monkeypatch.setattr(download, "time", type("Clock", (), {name: staticmethod(f) for name, f in clock.items()}))
    return asked


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.first_replies, server.finished = [], [], threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def get(server, tmp_path):
    def get(route="/whole", file="cases.csv", **options):
        defaults = {"url": f"http://127.0.0.1:{server.server_port}{route}", "sha256": SUM}
        return retrieve(file, folders=[tmp_path / "paper"], cache=tmp_path / "cache", **defaults | options)

    return get


def put(folder, content=BODY):
    folder.mkdir()
    (folder / "cases.csv").write_bytes(content)
    return folder / "cases.csv"


@pytest.mark.parametrize(
    "route", ["/whole", "/unsized", "/moved", "/día 1", "/gzip", "/members", "/deflate", "/bare-deflate", "/twice"]
)
def test_a_download_is_cached(get, server, tmp_path, route):
    path = get(route)
    assert list((tmp_path / "cache").iterdir()) == [path]
    assert path.read_bytes() == BODY
    server.requests.clear()
    assert get(route, sha256=SUM.upper()) == path
    assert server.requests == []


def test_supplied_data_comes_first(get, server, tmp_path, monkeypatch):
    assert find("cases.csv", [tmp_path / "paper"]) is None
    for folder in ("cache", "paper", "data"):
        monkeypatch.setenv("EPIREPRO_DATA", str(tmp_path / "data"))
        expected = put(tmp_path / folder)
        assert get() == expected
    assert server.requests == []


@pytest.mark.parametrize("supplied", [True, False])
def test_a_wrong_checksum_names_both_sums(get, tmp_path, supplied):
    if supplied:
        put(tmp_path / "paper")
    with pytest.raises(InputError, match=f"{SUM}, but {'0' * 64}") as caught:
        get(sha256="0" * 64)
    assert not isinstance(caught.value, Unavailable)
    assert not (tmp_path / "cache").exists()


def test_a_damaged_cache_is_fetched_again(get, tmp_path):
    put(tmp_path / "cache", BODY[:5])
    assert get().read_bytes() == BODY


@pytest.mark.parametrize(
    ("route", "cause", "timeout"),
    [
        ("/cut", "connection was cut", 10),
        ("/cut-chunk", "connection was cut", 10),
        ("/closed", "connection was cut", 10),
        ("/cut-gzip", "connection was cut", 10),
        ("/not-gzip", "gzip data is damaged", 10),
        ("/brotli", "encoding 'br'", 10),
        ("/absent", "HTTP 404", 10),
        ("/loop", "HTTP 302", 10),
        ("/to-ftp", "not http or https", 10),
        ("/silent", "timed out", 0.1),
        ("/trickle-body", "timed out", 0.1),
        ("/trickle-header", "timed out", 0.1),
    ],
)
def test_a_failed_download_leaves_nothing(get, tmp_path, route, cause, timeout):
    with pytest.raises(Unavailable, match=f"{cause}.*EPIREPRO_DATA"):
        get(route, sha256=None, timeout=timeout)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("route", "waits", "cause"),
    [("/busy", [0.5, 1, 2], r"503 \(4 attempts\)"), ("/absent", [], "404"), ("/tomorrow", [], "a wait of 86,400 s")],
)
def test_only_passing_faults_are_tried_again_and_not_for_ever(get, server, pauses, route, waits, cause):
    with pytest.raises(Unavailable, match=cause):
        get(route)
    assert (pauses, len(server.requests)) == (waits, len(waits) + 1)


def test_a_download_succeeds_after_faults_and_waits_as_asked(get, server, pauses):
    later = formatdate(time.time() + 30, usegmt=True).encode()
    server.first_replies += [b"HTTP/1.0 429 Slow\r\nRetry-After: 7\r\n\r\n", BUSY + b"Retry-After: %s\r\n\r\n" % later]
    server.first_replies.append(REPLIES["/cut"])
    assert get().read_bytes() == BODY
    assert pauses == [7, pytest.approx(25, abs=5), 2]


def test_the_size_limit_holds_after_unpacking(get, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        get("/inflating")


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the server's certificate")
@pytest.mark.parametrize(
    ("name", "trusted", "fault"),
    [("IP:127.0.0.1", True, None), ("IP:127.0.0.1", False, "self.signed"), ("DNS:other.invalid", True, "mismatch")],
)
def test_https_needs_a_trusted_certificate_for_the_host(get, tmp_path, monkeypatch, pauses, name, trusted, fault):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
    files = ["-addext", f"subjectAltName={name}", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        secure.requests, secure.first_replies = [], [REPLIES["/busy"]]
        threading.Thread(target=secure.serve_forever, args=(0.01,), daemon=True).start()
        try:
            url = f"https://127.0.0.1:{secure.server_port}/gzip"
            if fault:
                with pytest.raises(Unavailable, match=f"certificate is not trusted .*{fault}"):
                    get(url=url)
            else:
                assert get(url=url).read_bytes() == BODY
        finally:
            secure.shutdown()
    assert pauses == ([] if fault else [0.5])


def test_no_connection(get):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(Unavailable, match="download failed"):
            get(url=f"http://127.0.0.1:{deaf.getsockname()[1]}/", timeout=1)


def test_offline_makes_no_request(get, server, monkeypatch):
    monkeypatch.setenv("EPIREPRO_OFFLINE", "0")
    assert not offline()
    monkeypatch.setenv("EPIREPRO_OFFLINE", "1")
    with pytest.raises(Unavailable, match="EPIREPRO_OFFLINE forbids"):
        get()
    assert server.requests == []


def test_without_an_address(get):
    with pytest.raises(Unavailable, match="no `url`"):
        get(url=None)


@pytest.mark.parametrize("route", ["/whole", "/unsized"])
def test_the_size_limit(get, monkeypatch, route):
    monkeypatch.setattr(download, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="limit of 10 bytes"):
        get(route)


def test_only_web_addresses(get, tmp_path):
    with pytest.raises(InputError, match="not an http or https address"):
        get(url=put(tmp_path / "elsewhere").as_uri())


def test_nothing_is_written_outside_the_cache(get, server, tmp_path):
    for file in ("../escaped.csv", str(tmp_path / "escaped.csv"), "."):
        with pytest.raises(InputError, match="outside"):
            get(file=file)
    assert server.requests == []


def test_a_failed_download_is_tried_again_on_the_next_run(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wave.yaml").write_text(
        "model: {equations: [dI/dt = -I]}\ninitial: {I: 1}\nscenarios: {only: {t_end: 1}}\n"
        f"series: {{cases: {{file: cases.csv, url: 'http://127.0.0.1:{server.server_port}/whole'}}}}"
    )
    server.first_replies += [REPLIES["/busy"]] * download.ATTEMPTS
    (spec,) = observed_specs(epirepro.load("wave.yaml"), Settings())
    for is_missing in (True, False):
        retrieve_stage.run(spec, Store())
        seal(spec, {}, {})
        assert ("missing" in read_json(spec.output), is_current(spec)) == (is_missing, not is_missing)
