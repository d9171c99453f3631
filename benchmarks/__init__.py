"""Whole-process benchmarks. Run ``python -m benchmarks`` at the top of the checkout."""
