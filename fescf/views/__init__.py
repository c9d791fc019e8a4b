"""Results for people: terminal, PyVista, plots and the report."""
