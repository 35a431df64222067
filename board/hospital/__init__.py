"""Serve the page on which the staff of one hospital land."""
