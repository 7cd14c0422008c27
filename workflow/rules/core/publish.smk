# The ledger, the report, `check` and `bless`, once every subject has declared its jobs.

from workflow.publish.jobs import closing_message, declare

declare(plan, freshness, internals.targets(workflow))


onsuccess:
    if (named := internals.targets(workflow)) & {"all", "extras", "html_report"}:
        print(closing_message(plan, extras="extras" in named), flush=True)
