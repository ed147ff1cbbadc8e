//! Writes results without losing anything of the user's.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use certl_certificate::{Certificate, Malformed};
use certl_explain::Trace;
use certl_explain::output::settlement::model_file;
use certl_explain::output::{itf, vcd};
use certl_model::Input;
use certl_report::{Audit, Failure, write_atomically};
use certl_rewriter::Settlement;
use same_file::Handle;

/// The files that a run reads and will write. Each output is admitted before any work is done, so a
/// slip on the command line costs neither a file nor a search.
#[derive(Clone, Debug, Default)]
pub struct Files {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

impl Files {
    /// The files of a run that has read these.
    pub fn reading<'a>(inputs: impl IntoIterator<Item = &'a Input>) -> Files {
        let inputs = inputs.into_iter().filter_map(|input| input.file.clone()).collect();
        Files { inputs, outputs: Vec::new() }
    }

    /// Notes one more file that is read.
    pub fn input(&mut self, path: &Path) -> &mut Files {
        self.inputs.push(path.to_owned());
        self
    }

    /// Admits an output, unless it is an input or another output under any spelling or link.
    pub fn output(&mut self, path: Option<&Path>) -> Result<&mut Files, Failure> {
        // A device or a pipe is written to and not replaced, so nothing is lost there.
        let is_replaced = |path: &&Path| fs::metadata(path).map_or(true, |found| found.is_file());
        let Some(path) = path.filter(is_replaced) else { return Ok(self) };
        let refuse = |cause: String| {
            Failure::bad_input(format!("{}: {cause}; choose another name", path.display()))
        };
        if let Some(input) = self.inputs.iter().find(|input| is_read_from(input, path)) {
            return Err(refuse(format!(
                "writing this would replace the input `{}`",
                input.display()
            )));
        }
        if let Some(other) = self.outputs.iter().find(|other| location(other) == location(path)) {
            return Err(refuse(format!("the output `{}` goes to the same file", other.display())));
        }
        self.outputs.push(path.to_owned());
        Ok(self)
    }

    /// As [`Files::output`], for a trace, whose name must tell its format.
    pub fn trace(&mut self, path: Option<&Path>) -> Result<&mut Files, Failure> {
        path.map(TraceFormat::of).transpose()?;
        self.output(path)
    }

    /// As [`Files::output`], for a certificate, which replaces only a certificate or an empty file.
    pub fn certificate(&mut self, path: Option<&Path>) -> Result<&mut Files, Failure> {
        self.output(path)?;
        path.map_or(Ok(()), admit_certificate)?;
        Ok(self)
    }
}

/// Whether an input, which may be `-` for standard input, is this existing file.
fn is_read_from(input: &Path, file: &Path) -> bool {
    let input = if input == Path::new("-") {
        Handle::stdin()
    } else if input.is_file() {
        Handle::from_path(input)
    } else {
        // To open a pipe again would wait for another writer.
        return false;
    };
    matches!((input, Handle::from_path(file)), (Ok(input), Ok(file)) if input == file)
}

/// Where a file is or will be, with every link resolved.
fn location(path: &Path) -> PathBuf {
    let in_its_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.to_owned())
}

fn admit_certificate(path: &Path) -> Result<(), Failure> {
    /// More than the magic number, which is all that tells a certificate from another file.
    const START: u64 = 16;
    if !path.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(START).read_to_end(&mut start)).map_err(
        |error| {
            Failure::bad_input(format!(
                "{}: cannot tell what this file is: {error}",
                path.display()
            ))
        },
    )?;
    if !start.is_empty() && Certificate::from_bytes(&start) == Err(Malformed::Magic) {
        return Err(Failure::bad_input(format!(
            "{}: this file is no certificate, so it is not replaced by one; choose another name, \
             or remove it",
            path.display()
        )));
    }
    Ok(())
}

/// Writes a certificate, in place of no input and nothing but a certificate, and notes it in the
/// audit record.
pub fn save_certificate(
    path: &Path,
    certificate: &Certificate,
    audit: &mut Audit,
) -> Result<(), Failure> {
    Files::reading(&audit.inputs).certificate(Some(path))?;
    let bytes = certificate.to_bytes();
    audit.certificate = Some(Input::new(path.display().to_string(), &bytes));
    write_atomically(path, &bytes)
}

/// Writes a settlement's smallest model in the Kripke format, or warns that it has none.
pub fn save_model(
    path: &Path,
    settlement: &Settlement,
    warnings: &mut Vec<String>,
) -> Result<(), Failure> {
    match settlement.model() {
        Some(witness) => write_atomically(path, model_file(witness).as_bytes())?,
        None => warnings.push(format!("there is no model to write to {}", path.display())),
    }
    Ok(())
}

/// A format of traces, which a file's name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceFormat {
    /// A value change dump, `.vcd`.
    Vcd,
    /// The Informal Trace Format, `.itf.json`, `.itf` or `.json`.
    Itf,
}

impl TraceFormat {
    /// The format of a file of this name.
    pub fn of(path: &Path) -> Result<TraceFormat, Failure> {
        match path
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_ascii_lowercase)
            .as_deref()
        {
            Some("vcd") => Ok(TraceFormat::Vcd),
            Some("json" | "itf") => Ok(TraceFormat::Itf),
            _ => Err(Failure::bad_input(format!(
                "{}: the name does not tell the format of the trace; end it in .vcd or .itf.json",
                path.display()
            ))),
        }
    }
}

/// Writes a trace in the format that the file's name tells.
pub fn save_trace(path: &Path, trace: &Trace) -> Result<(), Failure> {
    let text = match TraceFormat::of(path)? {
        TraceFormat::Vcd => vcd(trace),
        TraceFormat::Itf => itf(trace),
    };
    write_atomically(path, text.as_bytes())
}
