//! Random structures, formulas and test suites, and cross-checking of model checkers.
