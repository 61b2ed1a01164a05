"""From bytes to sheets of text: folders, zips, CSV files and workbooks."""
