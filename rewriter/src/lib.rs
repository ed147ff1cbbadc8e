//! Normal forms, laws and certified equivalence of temporal formulas.
