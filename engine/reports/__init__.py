"""The papers for the meeting: one content, written as a web page, a deck or a workbook."""
