"""Points of a problem: reading and writing them, and measuring how far they are from feasible."""
