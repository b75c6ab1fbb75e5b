"""What confines a worker on Linux."""
