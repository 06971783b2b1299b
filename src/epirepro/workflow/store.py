"""Where steps keep their results. A step names a result by its path, wherever it is kept."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from epirepro import files
from epirepro.results import layout

if TYPE_CHECKING:
    import xarray as xr


class Store:
    """The files below the working folder."""

    #: The folder for downloaded series.
    downloads = Path(layout.DOWNLOADS)

    def read_json(self, path: str | Path) -> Any:
        return files.read_json(Path(path))

    def write_json(self, path: str | Path, value: Any) -> None:
        files.write_json(Path(path), value)

    def write_text(self, path: str | Path, text: str) -> None:
        files.write_text(Path(path), text)

    def read_dataset(self, path: str | Path) -> "xr.Dataset":
        from epirepro.results.store import read_dataset  # xarray takes a second to import

        return read_dataset(Path(path))

    def write_dataset(self, path: str | Path, dataset: "xr.Dataset") -> None:
        from epirepro.results.store import write_dataset  # xarray takes a second to import

        write_dataset(dataset, Path(path))

    def announce(self, claim: str, outcome: dict[str, Any]) -> None:
        """Hear a claim's outcome before its step has ended. A file waits for all of them."""

    def remove(self, path: str | Path) -> None:
        Path(path).unlink(missing_ok=True)
