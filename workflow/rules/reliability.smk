# Whether method="auto" is right, how far it reaches and what it costs.

survey_answers = scratch("reliability_answers_{shard}.json")
step(
    "reliability_answers",
    "experiments.reliability.answers:survey_answers",
    survey_answers,
    settings="reliability",
)
experiment(
    "reliability",
    "reliability.survey:survey",
    settings="reliability",
    inputs={"answers": expand(survey_answers, shard=range(sections["reliability"].shards))},
    extra=True,
)
figure("reliability", "reliability:reliability", tables=["reliability"], extra=True)

stress_results = scratch("stress_results_{shard}.json")
step(
    "stress_results",
    "experiments.reliability.stress:stress_results",
    stress_results,
    settings="stress",
)
experiment(
    "stress",
    "reliability.stress:stress",
    inputs={"results": expand(stress_results, shard=range(sections["stress"].shards))},
    extra=True,
)
figure("stress", "reliability:stress", tables=["stress"], extra=True)

reach_answers = scratch("reach_answers_{kernel}.json")
reach_kernels = ["gaussian", "inverse_quadratic", "inverse_multiquadric", "multiquadric"]
step(
    "reach_answers",
    "experiments.reliability.answers:reach_answers",
    reach_answers,
    settings="reach",
    mem_mb=2500,
)
reach_results = scratch("reach_results_{kernel}.json")
step(
    "reach_results",
    "experiments.reliability.survey:reach_results",
    reach_results,
    inputs={"answers": reach_answers},
    mem_mb=2500,
)
experiment(
    "reach",
    "reliability.survey:reach",
    inputs={"results": expand(reach_results, kernel=reach_kernels)},
    extra=True,
)

experiment(
    "auto_cost",
    "reliability.cost:auto_cost",
    settings="auto_cost",
    depends=[NODES / "disk62.csv", NODES / "disk41.csv"],
    alone=True,
    extra=True,
)
page(
    "reliability",
    "reliability:page",
    tables=["reliability", "stress", "reach"],
    extra=True,
)
