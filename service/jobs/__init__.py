"""Long work as durable jobs: starting, watching and cancelling them, and the workers that run them."""
