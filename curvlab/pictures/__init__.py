"""A picture as plain data, which the browser and matplotlib can both draw."""
