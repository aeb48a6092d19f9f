"""Hands a problem to a solver: one module for each, imported only when it is used."""
