//! The generator, the writers, suites and campaigns, through the public interface.

mod export;
mod formulas;
mod peers;
#[cfg(unix)]
mod protocol;
mod reference;
mod strength;
mod structures;
mod suites;
#[expect(dead_code, reason = "no plan is measured yet")]
mod unseen;
