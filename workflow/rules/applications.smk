# Uses of the method that the paper names but does not run.

applications = {
    "hermite": "flat_limit:hermite",
    "vector_fields": "flat_limit:vector_fields",
    "resolvents": "resolvents:resolvents",
}
for name, function in applications.items():
    experiment(name, f"applications.{function}", settings="applications", extra=True)
experiment(
    "partition",
    "applications.partition:convergence",
    settings="partition",
    alone=True,
    threads=2,
    mem_mb=2500,
    extra=True,
)
for name in [*applications, "partition"]:
    figure(name, f"applications:{name}", tables=[name], extra=True)
page(
    "application-results",
    "applications:page",
    tables=[*applications, "partition"],
    extra=True,
)
