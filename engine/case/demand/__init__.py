"""What the customers draw, when, and what losing it costs them."""
