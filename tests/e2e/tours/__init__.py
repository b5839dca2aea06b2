"""Ways through all pages and forms, which several tests take with different checks."""
