//! Reads and writes the files of suites and findings.

use std::path::Path;

use certl_model::Source;
use serde::de::DeserializeOwned;

use crate::Error;

pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(path).map_err(Error::at(path))
}

pub(crate) fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    Ok(certl_report::write_atomically(path, content.as_ref())?)
}

pub(crate) fn save_json(path: &Path, value: &impl serde::Serialize) -> Result<(), Error> {
    save(path, serde_json::to_string_pretty(value).map_err(Error::at(path))? + "\n")
}

/// The version of manifests, findings and batches.
pub(crate) const VERSION: u32 = 1;

/// Reads a JSON object whose field `version` must be [`VERSION`].
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }
    let source = Source::read(path)?;
    match serde_json::from_str(source.text()).map_err(Error::at(path))? {
        Versioned { version: VERSION } => {
            serde_json::from_str(source.text()).map_err(Error::at(path))
        }
        Versioned { version } => Err(Error::in_file(
            path,
            format!("this is version {version}, and certl reads version {VERSION}"),
        )),
    }
}

/// Stores a formula as its text.
pub(crate) mod formula {
    use certl_logic::Formula;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(formula: &Formula, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(formula)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Formula, D::Error> {
        String::deserialize(input)?.parse().map_err(de::Error::custom)
    }
}
