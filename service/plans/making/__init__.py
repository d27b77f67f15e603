"""Making plans: gather the inputs, solve without the database, and save."""
