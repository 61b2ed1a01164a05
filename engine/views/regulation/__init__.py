"""Whether an investment pays for society, and whether it pays for the regulated company."""
