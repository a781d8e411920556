"""Fetch a public file once, and only keep it if it is the one that the config pins."""

import http.client
import shutil
import urllib.request
from pathlib import Path

from netform.base.errors import NetformError
from netform.base.sources import file_digest
from netform.base.storage import replacing

_TIMEOUT_SECONDS = 60


def fetch(url: str, path: Path, sha256: str) -> None:
    if path.exists():
        return
    with replacing(path) as partial:
        try:
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response, partial.open("wb") as stream:
                shutil.copyfileobj(response, stream)
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise NetformError(
                f"{url}: could not be fetched ({error}). Try again, or put the file at {path} yourself."
            ) from error
        found = file_digest(partial)
        if found != sha256:
            raise NetformError(
                f"{url}: its SHA-256 is {found}, not the config's. It was cut short or has changed, and is not kept."
            )
