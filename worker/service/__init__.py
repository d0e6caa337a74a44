"""What both roles share, and what watches them."""
