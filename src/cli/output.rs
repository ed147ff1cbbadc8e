//! The ways in which several commands hand out what they have made.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use certl::files::Files;
use certl_generator::{Export, Format};
use certl_report::Failure;

/// A format for output that is no list of verdicts.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Plain {
    Text,
    Json,
}

/// Writes a structure to a file and its companions, or else to standard output.
pub fn deliver(
    export: Export,
    path: Option<&Path>,
    format: Option<Format>,
    mut files: Files,
) -> Result<(), Failure> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        let format = format.unwrap_or(Format::Kripke);
        for companion in export.companions(format) {
            certl_report::warn(&format!(
                "the .{} part is left out; name a file to get it too",
                companion.extension()
            ));
        }
        return stream(|out| export.write(format, out));
    };
    let unknown = || {
        Failure::bad_input(format!(
            "{}: the name does not tell the format; give `--to`",
            path.display()
        ))
    };
    let format = format.or(Format::of(path)).ok_or_else(unknown)?;
    for (_, file) in export.files(format, path)? {
        files.output(Some(&file))?;
    }
    Ok(export.save(format, path).map(drop)?)
}

/// Writes to standard output as it goes, and stops quietly if the reader does.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::bad_input(error)),
        _ => Ok(()),
    }
}
