# The two examples of the appendix.

experiment("example_interpolation", "appendix")
experiment("example_weights", "appendix")
figure(
    "plot_appendix",
    "appendix",
    tables=["example_interpolation", "example_weights"],
    inputs=authors("examples"),
)
