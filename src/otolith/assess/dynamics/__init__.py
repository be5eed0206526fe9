"""One year of a population, and its equilibrium."""
