"""The right answers and the usual mistakes, one module a chapter."""
