"""A notebook as a page: reading it, running it once, and the script that lays it out."""
