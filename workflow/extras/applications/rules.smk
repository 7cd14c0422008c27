# Uses of the method that the paper names but does not run.

here = "workflow.extras.applications"
shape = ["kernels", "subdomain"]

experiment(
    "hermite",
    f"{here}.flat_limit",
    settings={"applications": ["epsilons", "hermite_nodes"]},
    extra=True,
)
experiment(
    "vector_fields",
    f"{here}.flat_limit",
    settings={"applications": ["epsilons", "field_nodes"]},
    extra=True,
)
experiment(
    "resolvents",
    f"{here}.resolvents",
    settings={"applications": ["resolvent_size", "noise_levels"]},
    extra=True,
)
experiment(
    "partition",
    f"{here}.partition",
    settings="partition",
    alone=True,
    threads=2,
    mem_mb=2500,
    extra=True,
)
experiment("laplace_beltrami", f"{here}.laplace_beltrami", settings="laplace_beltrami", extra=True)
experiment(
    "schwarz_epsilon",
    f"{here}.schwarz",
    settings={"schwarz": [*shape, "nodes", "epsilons"]},
    extra=True,
)
experiment(
    "schwarz_nodes",
    f"{here}.schwarz",
    settings={"schwarz": [*shape, "counts", "epsilon"]},
    alone=True,
    extra=True,
)

shown = {
    "plot_laplace_beltrami": ["laplace_beltrami"],
    "plot_schwarz": ["schwarz_epsilon", "schwarz_nodes"],
    "plot_hermite": ["hermite"],
    "plot_vector_fields": ["vector_fields"],
    "plot_resolvents": ["resolvents"],
    "plot_partition": ["partition"],
}
for target, sources in shown.items():
    figure(target, f"{here}.plots", tables=sources, extra=True)
page("page_application_results", f"{here}.page", tables=sum(shown.values(), []), extra=True)
