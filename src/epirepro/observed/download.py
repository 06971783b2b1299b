"""One HTTP download, bounded in size and in time."""

import time
from concurrent.futures import Future
from http.client import HTTPException, IncompleteRead, InvalidURL
from threading import Thread
from typing import Any
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit, urlunsplit

from epirepro.errors import InputError
from epirepro.text.table import MAX_BYTES

DEADLINE_IN_TIMEOUTS = 6


class DownloadError(Exception):
    """The server or the connection failed; another attempt may succeed."""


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
    """Give up after `timeout` seconds of silence, or DEADLINE_IN_TIMEOUTS times as long in all."""
    try:
        if not _is_web(url):
            raise InputError(f"'{url}' is not an http or https address")
    except ValueError as error:
        raise InputError(f"'{url}' is not a valid address: {error}") from None
    allowed = DEADLINE_IN_TIMEOUTS * timeout
    result: Future[bytes] = Future()

    def work() -> None:
        try:
            result.set_result(_fetch(url, timeout, time.monotonic() + allowed))
        except Exception as error:
            result.set_exception(error)

    # A socket's time-out covers neither name look-up nor headers that trickle in, so wait from outside.
    Thread(target=work, daemon=True).start()
    try:
        return result.result(allowed)
    except HTTPError as error:
        error.close()
        raise DownloadError(f"the server answered HTTP {error.code}") from None
    except (IncompleteRead, ConnectionResetError):
        raise DownloadError("the connection was cut") from None
    except InvalidURL as error:
        raise InputError(f"'{url}' is not a valid address: {error}") from None
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise DownloadError("it timed out" if isinstance(cause, TimeoutError) else str(cause).strip()) from None


def _fetch(url: str, timeout: float, deadline: float) -> bytes:
    parts = urlsplit(url)
    safe = "%/:=&?+@!$,;'()*[]"
    address = urlunsplit(parts._replace(path=quote(parts.path, safe), query=quote(parts.query, safe)))
    too_large = InputError(f"{url}: larger than the limit of {MAX_BYTES:,} bytes")
    opener = request.build_opener(_WebRedirects)
    with opener.open(request.Request(address, headers={"User-Agent": "epirepro"}), timeout=timeout) as response:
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
    return bytes(content)
