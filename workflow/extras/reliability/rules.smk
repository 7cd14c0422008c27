# Whether method="auto" is right, and how far it reaches.

here = "workflow.extras.reliability"

answers = scratch("reliability_answers_{shard}.json")
drawn = ["seed", "problems", "most_nodes"]
step(
    "reliability_answers", f"{here}.answers", answers, settings={"reliability": [*drawn, "shards"]}
)
experiment(
    "reliability",
    f"{here}.survey",
    settings={"reliability": [*drawn, "tol"]},
    inputs={"answers": expand(answers, shard=range(sections["reliability"].shards))},
    extra=True,
)
figure("plot_reliability", f"{here}.plots", tables=["reliability"], extra=True)

results = scratch("stress_results_{shard}.json")
step("stress_results", f"{here}.stress", results, settings="stress")
experiment(
    "stress",
    f"{here}.stress",
    inputs={"results": expand(results, shard=range(sections["stress"].shards))},
    extra=True,
)
figure("plot_stress", f"{here}.plots", tables=["stress"], extra=True)

answers, results = scratch("reach_answers_{kernel}.json"), scratch("reach_results_{kernel}.json")
kernels = ["gaussian", "inverse_quadratic", "inverse_multiquadric", "multiquadric"]
step("reach_answers", f"{here}.answers", answers, settings="reach", mem_mb=2500)
step("reach_results", f"{here}.survey", results, inputs={"answers": answers}, mem_mb=2500)
experiment(
    "reach", f"{here}.survey", inputs={"results": expand(results, kernel=kernels)}, extra=True
)

page("page_reliability", f"{here}.page", tables=["reliability", "stress", "reach"], extra=True)
