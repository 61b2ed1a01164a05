"""Figures, tables and sentences, shared by the pages, the command line and the reports."""
