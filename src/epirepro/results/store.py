"""Read and write netCDF results."""

import errno
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

import xarray as xr

from epirepro.errors import InputError
from epirepro.files import atomic
from epirepro.results.conventions import described
from epirepro.version import __version__

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "sympy", "numba", "xarray")


@cache
def versions() -> str:
    libraries = (f"{name} {version(name)}" for name in _LIBRARIES)
    return ", ".join([f"epirepro {__version__}", f"Python {platform.python_version()}", *libraries])


def stamped(dataset: xr.Dataset) -> xr.Dataset:
    return described(dataset).assign_attrs(format_version=FORMAT_VERSION, versions=versions())


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    with atomic(path) as partial:
        partial.touch()  # netCDF reports every failure to create a file as "permission denied"
        try:
            stamped(dataset).to_netcdf(partial, engine="netcdf4")
        except (RuntimeError, PermissionError) as error:
            raise OSError(
                errno.EIO, f"the netCDF library could not write it ({error}); is the disk full?", str(path)
            ) from None


def read_dataset(path: Path) -> xr.Dataset:
    """The whole file, in memory and closed again."""
    try:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: not a readable netCDF file ({error}); delete it and run again") from None
    if dataset.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise InputError(f"{path}: written by a later version of epirepro; upgrade to read it")
    return dataset
