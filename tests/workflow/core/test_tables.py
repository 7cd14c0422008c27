import re

import numpy as np
import pandas as pd
import pytest

from workflow.core import tables
from workflow.core.paths import ROOT, atomic
from workflow.core.schema import Close, Envelope, Exact, Schema
from workflow.core.tables import TableError, metadata, read_table, schema_of, write_table

SCHEMA = Schema(
    "A curve.",
    {"method": str, "size": int},
    {"error": Envelope(along="size", noisy={"method": ["direct"]}), "converged": Exact(bool)},
)


def frame():
    columns = {"size": [1, 2], "error": [0.5, np.nan], "converged": [True, False]}
    return pd.DataFrame({"method": "ra", **columns})


def test_a_table_keeps_its_rows_schema_and_provenance(tmp_path):
    write_table(tmp_path / "t.parquet", frame(), SCHEMA, {"commit": "abc"})
    stored = read_table(tmp_path / "t.parquet")
    pd.testing.assert_frame_equal(stored, frame())
    assert schema_of(stored) == SCHEMA
    assert (metadata(stored)["commit"], metadata(stored)["format_version"]) == ("abc", 1)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (frame().drop(columns="error"), "missing columns .'error'."),
        (frame().assign(more=1), "undeclared columns .'more'."),
        (frame().assign(size=[1.5, 2]), "'size' is not int"),
        (frame().assign(error=["1", "2"]), "'error' is not float"),
        (frame().assign(error=[1j, 2]), "'error' is not float"),
        (frame().assign(converged=[0.5, 0]), "'converged' is not bool"),
        (frame().assign(method=["ra", None]), "'method' has missing values"),
        (frame().assign(size=1), "more than one row"),
        (frame().iloc[:0], "no rows"),
    ],
)
def test_a_table_that_breaks_its_schema_is_not_written(tmp_path, broken, message):
    with pytest.raises(TableError, match=message):
        write_table(tmp_path / "t.parquet", broken, SCHEMA, {})
    assert not list(tmp_path.iterdir())


def test_newer_foreign_and_damaged_files_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "t.parquet"
    with monkeypatch.context() as patch:
        patch.setattr(tables, "FORMAT_VERSION", 2)
        write_table(path, frame(), SCHEMA, {})
    with pytest.raises(TableError, match="format version 2"):
        read_table(path)
    frame().to_parquet(path)
    with pytest.raises(TableError, match="not written by this workflow"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(TableError, match="cannot be read"):
        read_table(path)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "t.txt"
    path.write_text("old")
    with pytest.raises(RuntimeError), atomic(path) as scratch:
        scratch.write_text("half")
        raise RuntimeError
    assert [(item.name, item.read_text()) for item in tmp_path.iterdir()] == [("t.txt", "old")]


def test_a_policy_must_name_real_columns():
    with pytest.raises(ValueError, match="which is no key"):
        Schema("", {"x": float}, {"error": Envelope(along="y")})
    with pytest.raises(ValueError, match="unknown columns"):
        Schema("", {"x": float}, {"error": Close(skip={"status": ["skipped"]})})


def test_the_manuals_example_opens_a_table_without_the_workflow(tmp_path, monkeypatch, capsys):
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/replication.md").read_text(), re.S
    )
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "data/reference/paper/convergence.parquet"
    write_table(path, frame(), SCHEMA, {"cpu": "Some CPU"})
    exec(example, {})
    assert "Some CPU" in capsys.readouterr().out
