//! Verdicts of certl, and their output formats.
