"""Exact results: equilibria, stability, bifurcations and proofs."""
