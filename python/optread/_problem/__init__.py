"""The data of a problem: its attributes, how it is built, its summary and its features."""
