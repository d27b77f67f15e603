"""What one header or cell means."""
