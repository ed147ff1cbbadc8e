//! The generator, the writers, suites and campaigns, through the public interface.

mod export;
mod formulas;
mod peers;
#[cfg(unix)]
mod protocol;
mod reference;
mod structures;
mod suites;
