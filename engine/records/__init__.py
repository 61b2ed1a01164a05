"""A utility's own records, and what is fitted to them.

`record_table` joins files and sheets into one table. `evidence` says what each column looks like, and `picks` chooses
the column for each role from that, or leaves the choice open. `record_reader` and `stamps` read the chosen columns;
what the file does not settle is asked, and `answers` holds the replies. `faults`, `meters` and `lives` each
build on these. `fitted` is a fit without its file, which a workspace keeps and `apply` puts into a case.
"""
