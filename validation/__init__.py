"""Studies that regenerate the figures of docs/validation.md. Run each as `python -m validation.NAME`."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does
