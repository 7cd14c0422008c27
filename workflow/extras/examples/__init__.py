"""The manual's worked examples, whose scripts lie in workflow/examples/."""
