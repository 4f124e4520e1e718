"""Plots, claims and exports: they show results and compute none."""
