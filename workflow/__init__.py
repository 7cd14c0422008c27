"""The replication: experiments write tables; plots, claims and pages read them."""
