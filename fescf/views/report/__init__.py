"""The calculation report: one document, shown as HTML and as PDF."""
