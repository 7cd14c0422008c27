"""What a run ends in: the ledger, the report, the regression check and `bless`."""
