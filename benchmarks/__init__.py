"""Speed, memory and long campaigns. Run `python -m benchmarks` from the project's root."""
