# Figure 2, and the nodes and the exact interpolant that Figures 3 to 11 share.

from workflow.config.own_nodes import own_nodes, why_not_the_papers

own = None
if sections["disk"].nodes is not None:
    try:
        own, plan.config.changed["disk.nodes"] = own_nodes(sections["disk"].nodes)
    except ConfigError as error:
        sys.exit(f"Invalid configuration: {error}")

experiment(
    "disk_nodes",
    "disk.tables",
    arguments={"own": own},
    reads=["disk.nodes"],
    depends=[NODES / "disk62.csv", NODES / "disk41.csv"],
    refusal=why_not_the_papers(),
)
experiment(
    "reference",
    "disk.tables",
    settings={"reference": None, "disk": ["kernel"]},
    tables=["disk_nodes"],
    ensemble=True,
)
figure("fig02_nodes", "disk", tables=["disk_nodes"])
