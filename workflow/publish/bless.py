"""Replace the committed reference tables, and at paper scale the gallery and generated pages."""

import shutil
from pathlib import Path

from workflow.core.durations import store_seconds
from workflow.core.paths import atomic, write_text
from workflow.core.tables import read_table

HEADER = "<!-- Generated from the reference tables by `snakemake bless`. Do not edit. -->\n\n"


def bless(root: str, scale: str, products: list[str], rules: list[str]) -> str:
    """Copy `products` into the repository at `root`, and say what was stored."""
    tables, pictures, pages = (
        [Path(product) for product in products if product.endswith(suffix)]
        for suffix in (".parquet", ".png", ".md")
    )
    for table in tables:  # one that cannot be read must not cost a good reference
        read_table(table)
    _mirror(tables, Path(root, "data", "reference", scale), "*.parquet")
    store_seconds(scale, rules, Path(root, "data", "reference", scale))
    stored = f"Stored {len(tables)} tables in data/reference/{scale}/"
    if scale != "paper":
        return stored + ".\n"
    _mirror(pictures, Path(root, "figures", "reference"), "*.png")
    for page in pages:
        write_text(Path(root, "docs", page.name), HEADER + page.read_text(encoding="utf-8"))
    return (
        f"{stored}, {len(pictures)} figures in figures/reference/, {len(pages)} pages in docs/.\n"
    )


def _mirror(sources: list[Path], folder: Path, pattern: str) -> None:
    for source in sources:
        with atomic(folder / source.name) as scratch:
            shutil.copyfile(source, scratch)
    for stale in set(folder.glob(pattern)) - {folder / source.name for source in sources}:
        stale.unlink()
