# What the default method costs, against its targets and over N, epsilon and geometry.

for name, function in (("speed_targets", "targets"), ("speed_map", "cost_map")):
    experiment(
        name,
        f"speed.tables:{function}",
        settings="speed",
        alone=True,
        extra=True,
        mem_mb=2500,
        runtime=20,
    )

figure("speed_map", "speed:cost_map", tables=["speed_map"], extra=True)
page("speed", "speed:page", tables=["speed_targets", "speed_map", "auto_cost"], extra=True)
