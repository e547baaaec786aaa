"""The Python interface, with a module for each command. The command line calls these functions too."""
