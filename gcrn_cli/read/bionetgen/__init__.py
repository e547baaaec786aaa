"""The networks that BioNetGen generates from its rules."""
