"""What a fault log or a meter's readings say."""
