"""Solving equations of any kind one unknown at a time, without expanding them."""
