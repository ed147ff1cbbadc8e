//! Finds the parts of an explicit model of PRISM or Storm: files that share their name, or the
//! sections of one `.pexp` file.

use std::path::{Path, PathBuf};

use super::tra::{Part, Parts};
use crate::format::Loaded;
use crate::{Error, Model, Source};

pub(crate) fn read_tra(path: &Path) -> Result<Loaded, Error> {
    let is = |wanted: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
    let beside = |wanted: &str| if is(wanted) { path.into() } else { sibling(path, wanted) };
    if is("pexp") {
        let source = Source::read(path)?;
        return Ok((parse_tra(&source)?, vec![source.input().clone()]));
    }
    // A link that leads nowhere is a file that cannot be read, and not one that is left out.
    let optional = |wanted: &str| {
        let path =
            Some(beside(wanted)).filter(|path| is(wanted) || path.symlink_metadata().is_ok());
        path.map(Source::read).transpose()
    };
    let steps = Source::read(if is("lab") || is("sta") { beside("tra") } else { path.into() })?;
    let (labels, states) = (optional("lab")?, optional("sta")?);
    let parts = Parts {
        transitions: Part::whole(&steps),
        labels: labels.as_ref().map(Part::whole),
        states: states.as_ref().map(Part::whole),
    };
    let sources = [Some(&steps), labels.as_ref(), states.as_ref()].into_iter().flatten();
    Ok((parts.read()?.into(), sources.map(|source| source.input().clone()).collect()))
}

/// Reads one text, in which PRISM's comments `# Labels` and `# States` start those parts.
pub(crate) fn parse_tra(source: &Source) -> Result<Model, Error> {
    const REWARDS: [&str; 3] = ["# Reward structure", "# State rewards", "# Transition rewards"];
    let text = source.text();
    let is_heading = |line: &&str| {
        matches!(line.trim(), "# Labels" | "# States")
            || REWARDS.iter().any(|r| line.starts_with(r))
    };
    let headings: Vec<&str> = text.lines().filter(is_heading).collect();
    let start = |at: usize| headings.get(at).map_or(text.len(), |line| source.offset(line));
    let section = |wanted: &str| {
        let mut found = (0..headings.len()).filter(|&at| headings[at].trim() == wanted);
        match (found.next(), found.next()) {
            (_, Some(second)) => {
                Err(source.error_at(headings[second], format!("a second `{wanted}`")))
            }
            (at, None) => Ok(at.map(|at| Part { source, text: &text[start(at)..start(at + 1)] })),
        }
    };
    let transitions = Part { source, text: &text[..start(0)] };
    let parts = Parts { transitions, labels: section("# Labels")?, states: section("# States")? };
    parts.read().map(Model::Kripke)
}

/// The file beside `path` with another extension, in whichever case it exists.
fn sibling(path: &Path, extension: &str) -> PathBuf {
    let (lower, upper) = (path.with_extension(extension), extension.to_ascii_uppercase());
    Some(path.with_extension(upper))
        .filter(|upper| !lower.exists() && upper.exists())
        .unwrap_or(lower)
}
