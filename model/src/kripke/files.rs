//! Finds the files of an explicit model of PRISM or Storm, which share their name.

use std::path::{Path, PathBuf};

use crate::format::Loaded;
use crate::{Error, Kripke, Model, Source};

pub(crate) fn read_tra(path: &Path) -> Result<Loaded, Error> {
    let is_labels = path.extension().is_some_and(|text| text.eq_ignore_ascii_case("lab"));
    let steps = Source::read(if is_labels { sibling(path, "tra") } else { path.into() })?;
    let labels = Source::read(if is_labels { path.into() } else { sibling(path, "lab") })?;
    let inputs = vec![steps.input().clone(), labels.input().clone()];
    Ok((Kripke::from_tra(&steps, &labels)?.into(), inputs))
}

pub(crate) fn parse_tra(source: &Source) -> Result<Model, Error> {
    Err(Error::in_file(&source.input().path, "this format needs two files, NAME.tra and NAME.lab"))
}

/// The file beside `path` with another extension, in whichever case it exists.
fn sibling(path: &Path, extension: &str) -> PathBuf {
    let (lower, upper) = (path.with_extension(extension), extension.to_ascii_uppercase());
    Some(path.with_extension(upper))
        .filter(|upper| !lower.exists() && upper.exists())
        .unwrap_or(lower)
}
