# The ledger, the report, `check` and `bless`, once every subject has declared its jobs.

from workflow.publish.jobs import closing_message, declare

declare(plan, freshness)


def compared(wildcards):
    """At the paper's scale `check` covers `extras` only in a run that builds them anyway."""
    asked = internals.targets(workflow) & {"extras", "bless"}
    return plan.comparison(extras=True) if asked else plan.goals["check"]


onsuccess:
    if (named := internals.targets(workflow)) & {"all", "extras", "html_report"}:
        print(closing_message(plan, extras="extras" in named), flush=True)
