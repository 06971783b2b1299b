"""The settings of a workflow run, from config/config.yaml and `--config`."""

from typing import Any

from pydantic import ConfigDict, Field, ValidationError

from epirepro import limits
from epirepro.errors import InputError
from epirepro.paper.schema.types import Many, Section

SEED = 1
PATHS = 1024


class Settings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)  # a paper may be called 2020

    papers: Many[str] = Field([], description="Names of files in config/papers, or paths; all of that folder if empty.")
    seed: int = Field(SEED, ge=0, lt=2**63)
    paths: int = Field(PATHS, ge=1, le=limits.PATHS)
    thorough: bool = False
    strict: bool = False
    shards: int = Field(1, ge=1, le=1000)
    threads: int = Field(1, ge=1, le=1024)


def read_settings(config: dict[str, Any]) -> Settings:
    try:
        return Settings.model_validate(config)
    except ValidationError as failure:
        error = failure.errors()[0]
        cause = error["msg"].removeprefix("Value error, ")
        raise InputError(
            f"config/config.yaml or --config: {''.join(f'{key}: ' for key in error['loc'])}{cause}"
        ) from None
