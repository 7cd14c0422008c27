"""The benchmark's contestants, one file each. docs/benchmark.md says how to add one."""
