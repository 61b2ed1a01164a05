"""A company's own PowerPoint template: `package.py` opens it, and `layouts.py` finds where and how to write on it."""
