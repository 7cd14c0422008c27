include: "workflow/rules/core/setup.smk"


for area in sorted(ROOT.glob("workflow/rules/*.smk")):

    include: area


rule all:
    default_target: True
    input:
        plan.products(extras=False),


rule extras:
    input:
        plan.products(extras=True),


include: "workflow/rules/core/jobs.smk"
