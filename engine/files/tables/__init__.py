"""From a sheet of text to a typed table of the case format."""
