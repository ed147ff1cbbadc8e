//! The generator, the writers, suites and campaigns, through the public interface.

mod export;
mod formulas;
mod in_process;
mod kinds;
mod peers;
#[cfg(unix)]
mod protocol;
mod reference;
mod strength;
mod structures;
mod suites;
mod swarm;
mod unseen;
