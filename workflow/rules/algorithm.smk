# Figures 3, 4 and 5: the fit itself.

experiment(
    "contour_samples",
    "algorithm",
    settings=sections["disk"].contour_and("solves"),
    tables=["disk_nodes"],
)
figure("fig03_contour", "algorithm", tables=["contour_samples", "true_poles"])

experiment(
    "fit_matrices", "algorithm", settings=sections["disk"].contour_and(), tables=["disk_nodes"]
)
figure("fig04_system", "algorithm", tables=["fit_matrices"])
figure("fig05_steps", "algorithm", tables=["fit_matrices"])
