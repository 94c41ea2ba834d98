"""What the papers stand on, and none of them prints."""
