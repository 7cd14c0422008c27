"""`rbfra-replicate`: run the replication from an installed package, into any folder.

This module is imported under the wheel's private prefix, so it imports nothing from `workflow`.
"""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def _with_absolute_path(item: str) -> str:
    """A file is named from where the user stands, but Snakemake moves into the results' folder."""
    key, _, value = item.partition("=")
    is_path = key in ("nodes", "matlab") and value
    return f"{key}={Path(value).expanduser().absolute()}" if is_path else item


def snakemake_arguments(folder: Path, rest: list[str]) -> list[str]:
    """Snakemake's command line. Of two values for one option it takes the later, the user's."""
    return [
        *("--snakefile", str(ROOT / "Snakefile")),
        *("--cores", "all"),
        *("--directory", str(folder.absolute())),
        *map(_with_absolute_path, rest),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="rbfra-replicate",
        description="Replicate Wright and Fornberg (2017) into a folder.",
        epilog="example: rbfra-replicate results --config scale=quick",
    )
    parser.add_argument("folder", type=Path, help="where the tables, figures and report go")
    parser.add_argument(
        "rest", nargs=argparse.REMAINDER, metavar="...", help="Snakemake's targets and options"
    )
    arguments = parser.parse_args()
    if os.name != "posix":
        parser.error("the workflow needs Linux or macOS. On Windows, run it under WSL.")
    needed = ("snakemake", "pandas", "pyarrow", "matplotlib", "pydantic")
    if missing := [name for name in needed if find_spec(name) is None]:
        parser.error(
            f"missing {', '.join(missing)}; install rbfra with its workflow extra, "
            'as in: pip install ".[workflow]"'
        )
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot use the folder {arguments.folder}: {error.strerror}")
    snakemake = [sys.executable, "-P", "-m", "snakemake"]
    os.environ["RBFRA_TYPED_IN"] = os.getcwd()
    os.execv(sys.executable, snakemake + snakemake_arguments(arguments.folder, arguments.rest))
