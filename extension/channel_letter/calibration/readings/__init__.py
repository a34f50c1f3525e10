"""What the operator measured, and the profile that follows from it."""
