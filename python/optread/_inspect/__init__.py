"""Shows a problem: its counts, its extreme coefficients, and its constraints as algebra."""
