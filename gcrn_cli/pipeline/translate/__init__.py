"""Network translation: applying a scheme, and finding one."""
