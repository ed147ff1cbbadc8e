//! `certl check`: search, validate, report.

use std::path::PathBuf;

use certl_certificate::Certificate;
use certl_checker::{Engine, VariableOrder};
use certl_model::{Input, Source};
use certl_report::{Exit, Failure, Report, write_atomically};
use certl_validator::cli::{QuestionArguments, confirm, refuse_deadlock};

use crate::limits::Limits;
use crate::progress;

const EXAMPLES: &str = "\
Examples:
  certl check machine.kripke -f 'AG (select -> AF (coffee | tea))' --explain
  certl check net.pnml --spec CTLCardinality.xml --timeout 60 --output mcc
  certl check model.smv --certificate model.cert --output junit > results.xml
  certl check - --format kripke -f 'EF done' < model.txt";

/// Check a model's properties, and prove each verdict
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    question: QuestionArguments,
    /// Save the certificate
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the verdicts without validating the certificate first
    #[arg(long)]
    no_validate: bool,
    /// How to search: auto, explicit, local or symbolic
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Keep the symbolic engine to the variable order in this file, in NuSMV's format
    #[arg(long, value_name = "FILE")]
    order: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut report = Report::new("certl");
        let question = self.question.load(&mut report)?;
        let mut options = self.limits.options().engine(self.engine);
        if let Some(path) = &self.order {
            options.order = Some(VariableOrder::read(&Source::read(path)?, question.model())?);
        }
        let search = || certl_checker::check(&question, &options);
        let goals = question.roots().len();
        let outcome =
            report.audit.time("check", || progress::watch(&options.progress, goals, search))?;
        let (mut findings, mut certificate) = (outcome.findings, outcome.certificate);
        if let (Certificate::Check(made), Some(model)) =
            (&mut certificate, report.audit.inputs.first())
        {
            made.model_sha256 = model.sha256;
        }
        if !self.no_validate {
            let mut confirmed = confirm(&question, &certificate, &mut report)?;
            confirmed.adopt_reasons(&findings);
            findings = confirmed;
        }
        refuse_deadlock(&question, &findings, "")?;
        if let Some(path) = &self.certificate {
            let bytes = certificate.to_bytes();
            write_atomically(path, &bytes)?;
            report.audit.certificate = Some(Input::new(path.display().to_string(), &bytes));
        }
        report.answer(&question, &findings);
        report.print(self.question.output)
    }
}
