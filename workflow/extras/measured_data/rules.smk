# The library on measured data.

here = "workflow.extras.measured_data"

experiment(
    "measured_data",
    f"{here}.tables",
    settings="measured_data",
    depends=[ROOT / "envs" / "peers.lock"],
    alone=True,
    extra=True,
)
figure("plot_measured_data", f"{here}.plots", tables=["measured_data"], extra=True)
page("page_measured_data", f"{here}.page", tables=["measured_data"], extra=True)
