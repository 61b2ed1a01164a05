"""Networks from other tools.

`formats` recognises the files, and hands them to that format's folder, which returns a `draft.Draft`. `review` then
looks for what keeps the draft from being a sound case, and offers a fix for each. To add a format, write a function
from files and `ImportOptions` to a `Draft`, and list it in `formats`.
"""
