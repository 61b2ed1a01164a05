"""Reading and writing cases as people keep them: folders, zips, CSV files and workbooks."""
