"""The throw in three dimensions."""
