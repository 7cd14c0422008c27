# The method comparison on a user's nodes.

# The stem stays a wildcard, so that braces and the like in it are never read as syntax.
STUDY_TABLE, STUDY_FIGURE = "data/tables/study/{stem}/%s.parquet", "figures/study/{stem}/%s"
study_stem = None


def study_tables(*names):
    return {name: STUDY_TABLE % name for name in names}


def study_results(wildcards):
    """Snakemake has no escape for a brace in a path, but it does not rescan a wildcard's value."""
    if study_stem is None:
        sys.exit("study needs a file: snakemake study --cores all --config nodes=FILE")
    folder = "figures/study/" + study_stem.replace("{", "{brace}")
    return [f"{folder}/{name}" for name in ("recommendation.md", "accuracy.png", "condition.png")]


if sections["study"].nodes is not None and workflow.is_main_process:
    from workflow.study.request import checked_request
    from workflow.study.table import NodeFileError

    try:
        study_stem, study_request = checked_request(sections["study"], sys.argv)
    except NodeFileError as error:
        sys.exit(f"Cannot study {error}")

    for name, needs, arguments in (
        ("choice", [], {}),
        ("accuracy", ["choice"], {"count": sections["study"].epsilons}),
        ("condition", ["choice"], {"grid": sections["study"].grid}),
        ("poles", ["choice"], {}),
    ):
        step(
            f"study_{name}",
            f"experiments.study:{name}",
            STUDY_TABLE % name,
            inputs=study_tables(*needs),
            arguments={"request": study_request, **arguments},
            local=True,
            runtime=30,
        )
    for name, plot, needs in (
        ("accuracy", "errors", ["accuracy", "choice"]),
        ("condition", "surface", ["condition", "poles", "choice"]),
    ):
        step(
            f"study_plot_{name}",
            f"plots.study:{plot}",
            [STUDY_FIGURE % f"{name}.png", STUDY_FIGURE % f"{name}.pdf"],
            inputs=study_tables(*needs),
            local=True,
        )
    step(
        "study_recommendation",
        "pages.study:recommendation",
        STUDY_FIGURE % "recommendation.md",
        inputs=study_tables("accuracy", "choice"),
        local=True,
    )


rule study_summary:
    input:
        study_results,
    output:
        temp("data/tables/study/summary{brace}.txt"),
    log:
        "logs/study_summary{brace}.log",
    localrule: True
    conda:
        str(ROOT / "envs" / "environment.yml")
    shell:
        "(cat {input[0]:q} && printf '\\nFigure: %s' {input[1]:q} {input[2]:q} && echo) "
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
