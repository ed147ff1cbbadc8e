//! For each rule on listed states: a certificate that is accepted, and forgeries of it that break
//! that rule alone. The certificates are written out here, with no engine.

mod forge;
mod format;
mod lemmas;
mod paths;
mod rules;
