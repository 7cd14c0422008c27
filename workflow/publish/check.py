"""The regression check: every fresh table against its committed reference."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from workflow.core.recipe import Recipe, differing
from workflow.core.tables import TableError, metadata, read_table, schema_of
from workflow.publish.compare import differences

LINES_PER_TABLE = 12


def summary(
    fresh: str,
    reference: str,
    not_built: list[str],
    built: list[str],
    recipes: Mapping[str, Recipe] | None = None,
) -> str:
    """What moved between two folders of tables. The last line starts with PASSED or FAILED.

    Every table in `built`, and every reference that is not in `not_built`, must be in both.
    A fresh table must also have been made by its entry in `recipes`.
    """
    stored = {path.stem for path in Path(reference).glob("*.parquet")}
    names = sorted({*built, *stored} - set(not_built))
    lines, failed = [], 0
    for name in names:
        if name in built:
            new, old = (Path(folder, f"{name}.parquet") for folder in (fresh, reference))
            faults = list(_faults(new, old, (recipes or {}).get(name, {})))
        else:
            faults = ["the table is missing: it has a reference, but no experiment makes it"]
        failed += bool(faults)
        lines += [f"{name}: {fault}" for fault in faults[:LINES_PER_TABLE]]
        if len(faults) > LINES_PER_TABLE:
            lines.append(f"{name}: and {len(faults) - LINES_PER_TABLE} more")
    if failed:
        lines.append(f"FAILED: {failed} of {len(names)} tables differ from their references.")
    else:
        lines.append(f"PASSED: all {len(names)} tables agree with their references.")
        if not_built:
            lines[-1] += f" For the other {len(not_built)}, ask for `extras check`."
    return "\n".join(lines) + "\n"


def _faults(fresh: Path, reference: Path, recipe: Recipe) -> Iterable[str]:
    if not fresh.exists():
        return ["the table is missing"]
    if not reference.exists():
        return ["the table has no reference; the target bless stores one"]
    try:
        new, old = read_table(fresh), read_table(reference)
    except TableError as error:
        return [str(error)]
    if parts := differing(metadata(new).get("recipe"), recipe):
        return [f"the table is stale: it was made with other {', '.join(parts)}"]
    faults = list(differences(new, old, schema_of(new)))
    ours, theirs = (metadata(table)["parameters"] for table in (new, old))
    differ = any(theirs.get(key) != value for key, value in ours.items())
    if faults and (differ or metadata(new).get("changed")):
        faults.insert(0, "the reference was computed with other settings")
    return faults
