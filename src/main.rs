//! The `certl` command.

fn main() {}
