"""Subjects that go past the paper, each with its own rules, settings, tables, figures and page."""
