//! Temporal formulas for certl: syntax, parser, printer and negation normal form.
