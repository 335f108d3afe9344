"""The fault drill, `python -m faults`: see docs/faults.md."""
