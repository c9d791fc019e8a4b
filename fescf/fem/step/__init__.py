"""Reading a throw from a STEP file: finding it, measuring it, and cutting it out for the mesher."""
