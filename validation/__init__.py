"""Studies that regenerate the figures of docs/validation.md. Run each as `python -m validation.NAME`."""
