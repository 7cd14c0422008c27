"""Engines that sample a problem at given ε by one linear solve each."""
