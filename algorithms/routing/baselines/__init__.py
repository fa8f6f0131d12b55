"""OR-Tools' and PyVRP's routing solvers, on the same problem and budget as ours."""
