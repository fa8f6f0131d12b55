"""What the searches for location and routing share."""
