"""Findings that a team has accepted: what names each, and the file that lists them."""
