"""An HTTP download, bounded in size, in time and in attempts.

`pooch` bounds neither the size nor the whole time, and a paper file from anyone may name any address.
"""

import re
import ssl
import time
import zlib
from concurrent.futures import Future
from datetime import UTC
from email.utils import parsedate_to_datetime
from http.client import HTTPException, IncompleteRead, InvalidURL
from threading import Thread
from typing import Any
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit, urlunsplit

from epirepro.errors import InputError
from epirepro.text.cells import MAX_BYTES

DEADLINE_IN_TIMEOUTS = 6
ATTEMPTS = 4
#: Seconds before the second attempt; each later pause is twice as long.
FIRST_PAUSE = 0.5
#: Answers that say "not now" rather than "no".
_PASSING = {408, 425, 429, 500, 502, 503, 504}
_GZIP_OR_ZLIB, _BARE_DEFLATE = 32 + zlib.MAX_WBITS, -zlib.MAX_WBITS


class DownloadError(Exception):
    """The server or the connection failed."""

    def __init__(self, cause: str, passing: bool = False, retry_after: float = 0.0) -> None:
        super().__init__(cause)
        self.passing, self.retry_after = passing, retry_after


def _is_web(url: str) -> bool:
    parts = urlsplit(url)
    return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0


class _WebRedirects(request.HTTPRedirectHandler):
    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Any:
        fp.close()  # or urllib would read the redirect's body, whatever its size
        if not _is_web(newurl):
            raise DownloadError("the server redirects to an address that is not http or https")
        return super().redirect_request(req, fp, code, msg, headers, newurl)


def download(url: str, timeout: float) -> bytes:
    """An attempt ends after `timeout` seconds of silence, and all of them within DEADLINE_IN_TIMEOUTS times that."""
    try:
        if not _is_web(url):
            raise InputError(f"'{url}' is not an http or https address")
    except ValueError as error:
        raise InputError(f"'{url}' is not a valid address: {error}") from None
    deadline, attempts = time.monotonic() + DEADLINE_IN_TIMEOUTS * timeout, 0
    while True:
        attempts += 1
        try:
            return _attempt(url, timeout, deadline)
        except DownloadError as error:
            pause = max(error.retry_after, FIRST_PAUSE * 2 ** (attempts - 1))
            if not error.passing or attempts == ATTEMPTS or time.monotonic() + pause >= deadline:
                asked = f" and asks for a wait of {error.retry_after:,.0f} s" if error.retry_after >= 1 else ""
                tried = f" ({attempts} attempts)" if attempts > 1 else ""
                raise DownloadError(f"{error}{asked}{tried}") from None
        time.sleep(pause)


def _attempt(url: str, timeout: float, deadline: float) -> bytes:
    result: Future[bytes] = Future()

    def work() -> None:
        try:
            result.set_result(_fetch(url, timeout, deadline))
        except Exception as error:
            result.set_exception(error)

    # A socket's time-out covers neither name look-up nor headers that trickle in, so wait from outside.
    Thread(target=work, daemon=True).start()
    try:
        return result.result(deadline - time.monotonic())
    except HTTPError as error:
        error.close()
        wait = _seconds(error.headers.get("Retry-After", ""))
        raise DownloadError(f"the server answered HTTP {error.code}", error.code in _PASSING, wait) from None
    except (IncompleteRead, ConnectionResetError):
        raise DownloadError("the connection was cut", passing=True) from None
    except InvalidURL as error:
        raise InputError(f"'{url}' is not a valid address: {error}") from None
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, ssl.SSLCertVerificationError):
            raise DownloadError(
                f"the server's certificate is not trusted ({cause.verify_message}); "
                "SSL_CERT_FILE can name a file of other authorities"
            ) from None
        text = "it timed out" if isinstance(cause, TimeoutError) else str(cause).strip()
        raise DownloadError(text, passing=not isinstance(cause, ValueError)) from None


def _seconds(retry_after: str) -> float:
    """The header is a number of seconds or a date (RFC 9110, section 10.2.3); anything else asks for no wait."""
    if re.fullmatch(r"[0-9]{1,12}(?:\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0.0
    return max(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() - time.time(), 0.0)


def _fetch(url: str, timeout: float, deadline: float) -> bytes:
    parts = urlsplit(url)
    safe = "%/:=&?+@!$,;'()*[]"
    address = urlunsplit(parts._replace(path=quote(parts.path, safe), query=quote(parts.query, safe)))
    too_large = InputError(f"{url}: larger than the limit of {MAX_BYTES:,} bytes")
    opener = request.build_opener(_WebRedirects)
    headers = {"User-Agent": "epirepro", "Accept-Encoding": "gzip, deflate"}
    with opener.open(request.Request(address, headers=headers), timeout=timeout) as response:
        if (response.length or 0) > MAX_BYTES:
            raise too_large
        content = bytearray()
        while chunk := response.read1(1 << 16):
            content += chunk
            if len(content) > MAX_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise TimeoutError
        if response.length:  # bytes that were announced and never came
            raise IncompleteRead(b"", response.length)
        codings = re.findall(r"[^\s,]+", ",".join(response.headers.get_all("Content-Encoding", [])).lower())
    body = bytes(content)
    for coding in reversed(codings):
        body = _unpacked(body, coding)
        if len(body) > MAX_BYTES:
            raise too_large
    return body


def _unpacked(body: bytes, coding: str) -> bytes:
    """The body unpacked to at most one byte past the limit, so that a small download cannot fill the memory."""
    if coding in ("identity", "utf-8", "none"):  # the last two are mistakes that servers make
        return body
    if coding not in ("gzip", "x-gzip", "deflate"):
        raise DownloadError(f"the server sent it in the encoding '{coding[:40]}', which was not asked for")
    # Some servers leave the zlib header off deflate.
    has_header = coding != "deflate" or (len(body) > 1 and body[0] % 16 == 8 and int.from_bytes(body[:2]) % 31 == 0)
    unpacked = bytearray()
    while body and len(unpacked) <= MAX_BYTES:  # gzip may come in several members
        stream = zlib.decompressobj(_GZIP_OR_ZLIB if has_header else _BARE_DEFLATE)
        try:
            unpacked += stream.decompress(body, MAX_BYTES + 1 - len(unpacked))
        except zlib.error:
            raise DownloadError(f"its {coding} data is damaged", passing=True) from None
        if not stream.eof and len(unpacked) <= MAX_BYTES:
            raise IncompleteRead(b"")
        body = stream.unused_data
    return bytes(unpacked)
