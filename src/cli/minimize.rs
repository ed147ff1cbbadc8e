//! `certl minimize`: the smallest graph that is equivalent to a model.

use std::path::{Path, PathBuf};

use certl::files::Files;
use certl_generator::Format;
use certl_report::arguments::{ModelArguments, ViewpointArguments};
use certl_report::{Exit, Failure, Output, Report, warn};

use crate::output::deliver;

const EXAMPLES: &str = "\
Examples:
  certl minimize big.kripke small.kripke --certificate same.cert
  certl-validate compare big.kripke small.kripke --certificate same.cert
  certl minimize model.smv --relation stutter --observe critical --to dot | dot -Tsvg > small.svg";

/// Write the smallest graph that is equivalent to a model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("relation", |relation| relation.help("bisimulation or stutter")))]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The file to write, in place of standard output
    out: Option<PathBuf>,
    /// The format to write, if the file's name does not tell [default: kripke]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    #[command(flatten)]
    viewpoint: ViewpointArguments,
    /// Save the proof, for `certl-validate compare MODEL OUT` with the same options
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The format of the summary: text, json or junit. With no OUT, it is all that is printed
    #[arg(long, value_name = "FORMAT")]
    output: Option<Output>,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut report = Report::new("certl");
        let model = self.model.read(&mut report.audit)?;
        let mut files = Files::reading(&report.audit.inputs);
        files.certificate(self.certificate.as_deref())?;
        let out = self.out.as_deref().filter(|&path| path != Path::new("-"));
        let format = self.to.or_else(|| Format::of(out?)).unwrap_or(Format::Kripke);

        let name = self.model.model.display().to_string();
        let minimized = certl::minimize((name, model), &self.viewpoint.viewpoint())?;
        let written = out.map_or("the quotient".to_owned(), |path| path.display().to_string());
        let proof =
            self.certificate.as_ref().map(|_| minimized.prove(format, &written)).transpose()?;

        let mut answer = minimized.answer();
        if out.is_some() || self.output.is_none() {
            deliver(minimized.export(), out, self.to, files)?;
        } else {
            let text = minimized.export().text(format).map_err(Failure::bad_input)?;
            answer.details.push(text.clone());
            answer.fields.insert("model".into(), text.into());
        }
        if let Some((path, proof)) = self.certificate.as_ref().zip(proof) {
            certl::files::save_certificate(path, &proof.certificate, &mut report.audit)?;
        }
        if out.is_none() && self.output.is_none() {
            minimized.warnings.iter().for_each(|warning| warn(warning));
            return Ok(Exit::Holds);
        }
        report.results.push(answer);
        report.warnings = minimized.warnings;
        report.validated = true;
        report.print(self.output.unwrap_or_default())
    }
}
