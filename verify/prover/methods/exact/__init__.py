"""Methods that rest on exact algebra, or on one ball."""
