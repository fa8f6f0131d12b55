"""What all HTML pages and pictures share: the templates, and how they are filled."""
