"""What every subject uses: number formats, labels, table headers, the look of charts, and the outline of a report."""
