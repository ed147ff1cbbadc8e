//! The model-checking engines of certl.
