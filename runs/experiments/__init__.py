"""Many runs from one run file: reading it, doing the runs, storing them, and tuning."""
