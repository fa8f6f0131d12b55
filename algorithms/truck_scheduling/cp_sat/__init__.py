"""Truck scheduling for CP-SAT. Only `algorithm` can be imported without loading OR-Tools.

Each truck has an optional interval at each door that it may use, and the forklifts are a cumulative
resource. `cp-sat` first solves five weighted sums, to spread some plans over the front. It then
uses the epsilon-constraint method: it finds the least service time, caps the storage time just
below that plan's, and repeats until no plan is left. For three or four objectives it uses the
method of Sylva and Crema (2004).
"""
