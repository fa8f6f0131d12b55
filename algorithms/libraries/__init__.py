"""The adapters that run pymoo, DEAP and CP-SAT under our budget."""
