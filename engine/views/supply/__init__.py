"""What a case's model of supply adds: each module gives one section for the pages and reports."""
