"""The reaction networks of Catalyst, a Julia package. Nothing in the file is executed."""
