"""Numerical results: trajectories, sweeps, fates and cycles."""
