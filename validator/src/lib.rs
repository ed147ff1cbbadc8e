//! The independent validator of certl's certificates.
