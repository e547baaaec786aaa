"""What each command says, composed as a `Document`."""
