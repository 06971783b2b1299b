"""The commands that the report shows, quoted for a shell."""

import shlex
from dataclasses import dataclass
from typing import Any

from epirepro.report.content import Command


@dataclass
class Commands:
    #: What `epirepro run` calls the paper: its name if it is bundled, and otherwise its file's, without the folder.
    argument: str
    bundled: bool
    #: The settings that change results, where they are not the defaults.
    settings: dict[str, Any]

    def run(self) -> Command:
        label = "With the package installed" if self.bundled else "In the folder of the paper file"
        return Command(self._run(self.argument), label)

    def rebuild(self, *target: str) -> list[Command]:
        """Snakemake can be asked for one output, but knows only the bundled papers unless it is told more."""
        if not self.bundled:
            return [self.run()]
        config = [f"{key}={str(value).lower()}" for key, value in self.settings.items()]
        words = ["snakemake", "--cores", "1", *target, *(["--config", *config] if config else [])]
        return [Command(shlex.join(words), "In a checkout"), self.run()]

    def counterexample(self, file: str) -> Command:
        return Command(shlex.join(["epirepro", "judge", file]), "In the folder that holds results/")

    def script(self, file: str) -> Command:
        return Command(shlex.join(["python", file]), "In the folder that holds results/")

    def _run(self, *arguments: str) -> str:
        words = ["epirepro", "run", *arguments]
        for key, value in self.settings.items():
            words += [f"--{key}"] if value is True else [f"--{key}", str(value)]
        return shlex.join(words)
