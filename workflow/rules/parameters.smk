# The paper's advice on the denominator's degree, the radius and the kernel.

every_kernel = sections["disk"].contour_and("other_radius", "kernel_solves", "orderings")
exact = ["disk_nodes", "reference"]

experiment("degree_error", "parameters", settings=every_kernel, tables=exact)
experiment("radius_error", "parameters", settings={"disk": ["solves", "orderings"]}, tables=exact)
experiment("kernel_convergence", "parameters", settings=every_kernel, tables=exact, ensemble=True)
figure(
    "plot_parameters", "parameters", tables=["degree_error", "radius_error", "kernel_convergence"]
)
