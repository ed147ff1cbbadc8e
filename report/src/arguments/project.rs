//! The arguments of `project`.

use std::path::{Path, PathBuf};

use certl_model::{Error, suggestion};

use crate::Output;
use crate::project::{Entry, Project};

// clap would show a doc comment here as each command's description.
#[allow(missing_docs)]
#[derive(Clone, Debug, clap::Args)]
#[non_exhaustive]
pub struct ProjectArguments {
    /// The project file
    #[arg(default_value = "certl.toml")]
    pub file: PathBuf,
    /// Run just the checks with this name, or with a model of this name or below this folder
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Run just the Ith of N parts of the checks, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    pub shard: (usize, usize),
    /// Give every check `--deny-warnings`
    #[arg(long)]
    pub deny_warnings: bool,
    /// The format of the summary: text, json, junit, github, markdown or sarif
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub output: Output,
}

impl ProjectArguments {
    /// Reads the project file, and gives the checks that are chosen.
    pub fn load(&self) -> Result<Vec<Entry>, Error> {
        let Project { mut entries } = Project::read(&self.file)?;
        if let Some(name) =
            self.only.iter().find(|name| !entries.iter().any(|entry| is_called(entry, name)))
        {
            let hint = suggestion(name, entries.iter().map(|entry| &entry.name));
            return Err(Error::in_file("--only", format!("no check `{name}`{hint}")));
        }
        entries.retain(|entry| {
            self.only.is_empty() || self.only.iter().any(|name| is_called(entry, name))
        });
        entries.iter_mut().for_each(|entry| entry.question.deny_warnings |= self.deny_warnings);
        let (part, parts) = self.shard;
        Ok(entries.into_iter().skip(part - 1).step_by(parts).collect())
    }
}

fn is_called(entry: &Entry, name: &str) -> bool {
    let (model, path) = (&entry.question.model.model, Path::new(name));
    entry.name == name
        || model.starts_with(path)
        || model.ends_with(path)
        || model.file_stem() == Some(path.as_os_str())
}

/// Reads `I/N`: the Ith of N parts, counting from 1.
pub fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(i, n)| Some((i.parse().ok()?, n.parse::<u32>().ok()? as usize)));
    numbers.filter(|&(i, n)| 1 <= i && i <= n).ok_or("expected I/N with I from 1 to N, such as 2/8")
}
