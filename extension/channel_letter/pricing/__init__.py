"""What a job takes, what that costs the shop, and the price."""
