//! Model readers for certl, each with its plain reference semantics.
