# The library on irregular nodes, in time.

here = "workflow.extras.time_stepping"

experiment("growing_modes", f"{here}.tables", settings="growing_modes", extra=True)
figure("plot_growing_modes", f"{here}.plots", tables=["growing_modes"], extra=True)
page("page_time_stepping", f"{here}.page", tables=["growing_modes"], extra=True)
