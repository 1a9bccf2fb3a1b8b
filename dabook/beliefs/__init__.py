"""The data type, and what is done to it."""
