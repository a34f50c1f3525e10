"""LED modules in each letter: where they go, the light that they give, their wiring and their supplies."""
