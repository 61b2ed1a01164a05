"""Other tools' formats, a folder for each."""
