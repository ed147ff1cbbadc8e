//! `certl check`: search, validate, report.

use std::path::PathBuf;

use certl_certificate::Certificate;
use certl_checker::{Engine, VariableOrder};
use certl_model::Source;
use certl_report::arguments::QuestionArguments;
use certl_report::{Exit, Failure, Output, Report, refuse_deadlock};
use certl_validator::cli::confirm;

use crate::explain::{self, Detail};
use crate::limits::ModelLimits;
use crate::output::save_certificate;
use crate::vacuity::Vacuity;
use crate::{html, progress};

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
    /// Explain each verdict from its certificate: a path, a lasso or a tree
    #[arg(long, conflicts_with = "no_validate")]
    explain: bool,
    /// Write a page with the verdicts and drawings
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Report the subformulas that do not affect a property that holds
    #[arg(long)]
    vacuity: bool,
    /// How to search: auto, explicit, local or symbolic
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Keep the symbolic engine to the variable order in this file, in NuSMV's format
    #[arg(long, value_name = "FILE")]
    order: Option<PathBuf>,
    #[command(flatten)]
    limits: ModelLimits,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut report = Report::new("certl");
        let mut question = self.question.load(&mut report)?;
        // The properties after these serve only to explain them.
        let asked = question.properties().len();
        let vacuity = self.vacuity.then(|| Vacuity::ask(&mut question)).transpose()?;
        if self.explain {
            explain::ask_negations(&mut question, asked)?;
        }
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
        // The path to a refused deadlock is read from its proof, which must be valid for that.
        let is_refused =
            question.deadlock_free().is_some_and(|goal| findings.holds(goal) == Some(false));
        if !self.no_validate || is_refused {
            let mut confirmed = confirm(&question, &certificate, &mut report)?;
            confirmed.adopt_reasons(&findings);
            findings = confirmed;
        }
        if is_refused {
            refuse_deadlock(&question, &findings, &explain::deadlock(&question, &certificate))?;
        }
        if let Some(path) = &self.certificate {
            save_certificate(path, &certificate, &mut report)?;
        }
        report.answer(&question, &findings);
        report.results.truncate(asked);
        if let Some(vacuity) = vacuity {
            vacuity.annotate(&question, &findings, &mut report.results);
        }
        let is_for_people =
            self.report.is_some() || matches!(self.question.output, Output::Text | Output::Junit);
        if self.explain || (report.validated && is_for_people) {
            let detail = if self.explain { Detail::Everything } else { Detail::Counterexamples };
            explain::annotate(&question, &certificate, &findings, &mut report.results, detail);
        }
        if let Some(path) = &self.report {
            html::save_check(path, &report, (&question, &certificate), &options)?;
        }
        report.print(self.question.output)
    }
}
