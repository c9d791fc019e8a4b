"""Two-dimensional plots, drawn with Matplotlib."""
