# The method comparison on a user's nodes.

from workflow.study.paths import figure_pattern, requested, table_pattern, table_patterns

study_stem, study_plots = None, {}

if sections["study"].nodes is not None and main_process:
    from workflow.study.request import checked_request
    from workflow.toolkit.node_files.table import NodeFileError

    try:
        study_stem, study_request = checked_request(sections["study"], sys.argv)
    except NodeFileError as error:
        sys.exit(f"Cannot study {error}")

    study_parsed = "data/tables/study/{stem}/parsed.npz"
    study_tables = {
        "choice": ("advice", [], {}),
        "accuracy": ("comparison", ["choice"], {"count": sections["study"].epsilons}),
        "condition": ("contour", ["choice"], {"grid": sections["study"].grid}),
        "poles": ("contour", ["choice"], {}),
    }
    study_plots = {
        "accuracy": ("errors", ["accuracy", "choice"]),
        "condition": ("surface", ["condition", "poles", "choice"]),
    }
    if study_request["size"]:
        study_tables["stencils"] = "geometry", ["choice"], {}
        study_plots["stencils"] = "places", ["stencils"]

    step(
        "study_parse",
        "study.case:parse",
        study_parsed,
        arguments={"request": study_request},
        reads=["study"],
        temporary=True,
        local=True,
    )
    for name, (module, needs, arguments) in study_tables.items():
        step(
            f"study_{name}",
            f"study.{module}:{name}",
            table_pattern(name),
            inputs={"parsed": study_parsed, **table_patterns(needs)},
            arguments={"request": study_request, **arguments},
            threads=4 if name == "choice" else 1,
            local=True,
            runtime=30,
        )
    for name, (plot, needs) in study_plots.items():
        step(
            f"study_plot_{name}",
            f"study.plots:{plot}",
            [figure_pattern(f"{name}.{suffix}") for suffix in ("png", "pdf", "csv")],
            inputs=table_patterns(needs),
            local=True,
        )
    step(
        "study_recommendation",
        "study.page:recommendation",
        figure_pattern("recommendation.md"),
        inputs=table_patterns(sorted({"accuracy", "choice", "stencils"} & {*study_tables})),
        depends=[ROOT / "workflow/study/recommendation.md.jinja"],
        local=True,
    )
    plan.goals["study"] = [figure_pattern("recommendation.md")]


rule study_summary:
    input:
        text=lambda wildcards: requested(study_stem, "recommendation.md"),
        figures=lambda wildcards: [requested(study_stem, f"{name}.png") for name in study_plots],
    output:
        temp("data/tables/study/summary{brace}.txt"),
    log:
        "logs/study_summary{brace}.log",
    localrule: True
    conda:
        str(ROOT / "envs" / "environment.yml")
    shell:
        "(cat {input.text:q} && printf '\\nFigure: %s' {input.figures:q} && echo) "
        "> {output:q} 2> {log:q}"


rule study:
    """Compare the methods on the nodes in a file: --config nodes=FILE."""
    input:
        "data/tables/study/summary{.txt",
    log:
        "logs/study.log",
    localrule: True
    conda:
        str(ROOT / "envs" / "environment.yml")
    shell:
        "tee {log:q} < {input:q}"
