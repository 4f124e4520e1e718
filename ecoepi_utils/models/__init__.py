"""The one place where equations and values come in."""
