"""Checking answers against the ODEs before they are printed, without regard to how they were found."""
