"""The proof: one PDF for the customer and the landlord. It shows no costs, and speaks of no machine."""
