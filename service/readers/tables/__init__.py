"""Finding the tables in a grid, with their headers and ids."""
