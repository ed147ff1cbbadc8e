//! The certificate format of certl.
