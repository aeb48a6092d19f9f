"""Converts a problem to a solver's input. Each solver has a module, which is imported on first use."""
