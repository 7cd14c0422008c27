"""What figures, pages and the ledger call the kernels and the tasks."""

KERNEL_LABELS = {
    "gaussian": "GA",
    "inverse_quadratic": "IQ",
    "inverse_multiquadric": "IMQ",
    "multiquadric": "MQ",
}


TASK_LABELS = {
    "fd": "FD weights",
    "hfd": "HFD weights",
    "smooth": "smooth data",
    "rough": "random data",
}
