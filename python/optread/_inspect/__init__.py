"""Looking into a problem: its constraints as algebra, and its extreme coefficients."""
