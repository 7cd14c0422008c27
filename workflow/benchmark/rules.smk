# All methods and outside peers on the same problems.

peers = ROOT / "envs" / "peers.lock"
# Solvers are loaded by path, so no import shows the experiments what they depend on.
solver_files = sorted({solver.path for solver in sections["benchmark"].solvers.values()})
for part in "work", "maps", "limits", "surfaces":
    experiment(
        f"benchmark_{part}",
        "workflow.benchmark.tables",
        settings={"benchmark": ["solvers", part]},
        code=[f"workflow.solvers.{name}" for name in ("library", "formulas")],
        depends=[peers, *solver_files],
        alone=part == "work",
        mem_mb=2000,
        extra=part != "surfaces",  # whose figure illustrates a claim of the paper
    )
experiment(
    "polyharmonic",
    "workflow.benchmark.polyharmonic.tables",
    settings="polyharmonic",
    depends=[peers],
    alone=True,
    mem_mb=2000,
    extra=True,
)

figure(
    "plot_polyharmonic",
    "workflow.benchmark.polyharmonic.plots",
    tables=["polyharmonic"],
    extra=True,
)
for target, source in {
    "plot_work_precision": "benchmark_work",
    "plot_interpolation_maps": "benchmark_maps",
    "plot_stencil_maps": "benchmark_maps",
    "plot_node_limits": "benchmark_limits",
    "plot_surfaces": "benchmark_surfaces",
}.items():
    figure(target, "workflow.benchmark.plots", tables=[source], extra=plan.tables[source])
page(
    "page_which_method",
    "workflow.benchmark.page",
    tables=[
        "benchmark_work",
        "benchmark_maps",
        "benchmark_limits",
        "benchmark_surfaces",
        "polyharmonic",
    ],
    extra=True,
)
