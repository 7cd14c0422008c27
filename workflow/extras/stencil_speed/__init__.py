"""What the weights of the paper's HFD stencil cost."""
