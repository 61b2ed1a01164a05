"""What interruptions cost in one result, and where the cost arises."""
