//! Annotations for GitHub Actions, which reads *workflow commands* from a step's output.

use std::fs::File;
use std::io::Write;

use certl_model::printable;

use crate::section::{Remark, Section};
use crate::{Failure, terminal};

/// A message of one command. The runner undoes these escapes, so a name cannot start another.
fn data(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}

/// The value of one of a command's properties.
fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

/// One line for each thing that a reviewer should see.
pub(crate) fn annotations(sections: &[Section]) -> String {
    let line = |Remark { is_error, title, message, file, place, .. }: Remark| {
        let level = if is_error { "error" } else { "warning" };
        let place =
            place.map_or(String::new(), |(line, column)| format!(",line={line},col={column}"));
        format!(
            "::{level} file={}{place},title={}::{}\n",
            property(&file),
            property(&title),
            data(&message)
        )
    };
    sections.iter().flat_map(Section::remarks).map(line).collect()
}

/// Prints the annotations, and appends the summary to the job's. Outside a job it is printed too.
pub(crate) fn print(annotations: &str, summary: &str) -> Result<(), Failure> {
    terminal::print(annotations)?;
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return terminal::print(&format!("\n{summary}"));
    };
    let appended = File::options()
        .create(true)
        .append(true)
        .open(&path)
        .and_then(|mut file| file.write_all(summary.as_bytes()));
    appended
        .map_err(|error| Failure::bad_input(format!("{}: cannot write: {error}", path.display())))
}

impl Failure {
    /// Prints this as an annotation, at its own position or else on this file.
    pub fn annotate(&self, file: &str) {
        _ = terminal::print(&annotations(&[Section {
            name: file,
            model: file.to_owned(),
            outcome: Err(self),
        }]));
    }
}
