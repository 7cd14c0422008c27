import pandas as pd
import pytest

from workflow.core.claim import claim, judge
from workflow.core.schema import Close, Schema
from workflow.core.tables import read_table, write_table
from workflow.publish import documents, ledger, report

RECORD = {
    "created": "2030-01-02T00:00:00",
    "cpu": "Other CPU",
    "cores": 2,
    "system": "Linux",
    "blas": "a BLAS",
    "commit": "abc",
    "packages": {"python": "3", "numpy": "2"},
}


@claim("<b>a | b</b>", section="6", paper="2", rule="equal")
def ratio(costs):
    return judge(costs["ratio"].item() == 2, "2", otherwise="It is not.")


def test_a_row_from_another_run_says_so(tmp_path):
    path, costs = tmp_path / "costs.parquet", pd.DataFrame({"size": [1], "ratio": [2.0]})
    write_table(path, costs, Schema("", {"size": int}, {"ratio": Close()}), RECORD)
    stand_in = {"path": str(path), "origin": "the committed reference table"}
    own, borrowed, absent = (
        ledger.judge_claims({"ratio": ratio}, tables, others)
        for tables, others in [
            ({"costs": costs}, {}),
            ({}, {"costs": stand_in}),
            ({}, {"costs": {}}),
        ]
    )
    assert own[["verdict", "source"]].iloc[0].tolist() == ["reproduced", "this run"]
    assert borrowed["source"].item() == "the committed reference table (2030-01-02, Other CPU)"
    assert "Not measured in this run: 1" in ledger.tally(borrowed)
    assert absent[["verdict", "measured"]].iloc[0].tolist() == ["not comparable", "not measured"]


def test_a_claim_that_differs_needs_a_reason():
    with pytest.raises(ValueError, match="needs a reason"):
        judge(False, "3", otherwise="")


def test_text_stays_text_in_the_page_and_the_report(tmp_path):
    rows = ledger.judge_claims({"ratio": ratio}, {"costs": pd.DataFrame({"ratio": [2]})}, {})
    write_table(tmp_path / "ledger.parquet", rows, ledger.build.schema, RECORD)
    stored = read_table(tmp_path / "ledger.parquet")
    assert r"| \<b>a \| b\</b> |" in documents.ledger_page(stored, "paper")
    html = report.page([], [], "paper", "tables", "snakemake", "", False, ledger=stored)
    assert "&lt;b&gt;a | b&lt;/b&gt;" in html
    assert "1 of 1 claims reproduced" in html
