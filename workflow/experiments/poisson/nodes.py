"""The job that makes the shell's nodes. It stands apart so that no library edit re-runs it."""

from pathlib import Path

import numpy as np

from workflow.config.poisson import ShellSettings
from workflow.experiments.poisson.shell import shell_nodes


def poisson_shell(settings: ShellSettings, output: Path) -> None:
    np.save(output, shell_nodes(settings.interior, settings.boundary, settings.seed))
