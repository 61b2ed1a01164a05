"""What the sliders changed from the saved scenario."""
