"""Fault logs: `columns` are chosen, `log` reads the incidents, `period` dates the log, and `fit` fits it."""
