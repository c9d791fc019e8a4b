"""The check of the solver that Appendices III and VI advise: problems whose answers are known."""
