# Validate the configuration, and give the rule files their vocabulary.

import sys

sys.path.insert(0, workflow.basedir)

from workflow.core.paths import NODES, ROOT
from workflow.core.plan import Plan
from workflow.core.resume import clear_stale_locks
from workflow.core.settings import ConfigError, load

try:
    plan = Plan(load(config))
except ConfigError as error:
    sys.exit(f"Invalid configuration: {error}")

if workflow.is_main_process:
    clear_stale_locks(Path(".snakemake"))

sections = plan.config.sections
experiment, figure, page, step = plan.experiment, plan.figure, plan.page, plan.step
table, scratch = plan.table, plan.scratch
