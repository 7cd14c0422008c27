"""Where a study's results go. The stem stays a wildcard, so it is never read as syntax."""

import sys


def table_pattern(name: str) -> str:
    return f"data/tables/study/{{stem}}/{name}.parquet"


def table_patterns(names: list[str]) -> dict[str, str]:
    return {name: table_pattern(name) for name in names}


def figure_pattern(name: str) -> str:
    return f"figures/study/{{stem}}/{name}"


def requested(stem: str | None, name: str) -> str:
    """One result, as an input of a job whose wildcard `brace` is an opening brace.

    Snakemake has no escape for a brace in a path, but it does not rescan a wildcard's value.
    """
    if stem is None:
        sys.exit("study needs a file: snakemake study --cores all --config nodes=FILE")
    return figure_pattern(name).format(stem=stem.replace("{", "{brace}"))
