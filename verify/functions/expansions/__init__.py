"""What is known of each function's series, as data: `fields` says in which form, and each other module has a family."""
