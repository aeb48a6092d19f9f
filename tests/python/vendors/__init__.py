"""Small models, and for each solver the code that builds one through its API and writes it as MPS."""
