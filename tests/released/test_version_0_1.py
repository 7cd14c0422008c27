"""What version 0.1.0 (commit 7b8b7a9) gave its users still works. Its files here never change."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet
import pytest

from workflow.core.tables import metadata, read_table, schema_of

HERE = Path(__file__).parent


@pytest.mark.filterwarnings("error::rbfra.AccuracyWarning")
@pytest.mark.parametrize("page", ["readme", "library", "applications", "stable-bases"])
def test_its_manuals_examples_run(page):
    source = (HERE / "manual" / f"{page}.txt").read_text("utf-8")
    assert "rbfra." in source
    exec(compile(source, page, "exec"), {})


def test_its_tables_open_whole():
    paths = sorted((HERE / "tables").glob("*.parquet"))
    assert len(paths) == 41
    for path in paths:
        table, stored = read_table(path), pyarrow.parquet.read_table(path).to_pandas()
        assert metadata(table)["format_version"] == 1
        assert set(schema_of(table).dtypes) == set(stored)
        pd.testing.assert_frame_equal(table[list(stored)], stored, check_dtype=False)
