"""The typed, frozen input model, and the readers of case files and tables."""
