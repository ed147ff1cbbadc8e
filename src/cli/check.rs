//! `certl check`: search, validate, report.

use std::path::PathBuf;

use certl::files::Files;
use certl::{Asked, Check};
use certl_checker::{Engine, VariableOrder};
use certl_explain::Detail;
use certl_model::Source;
use certl_report::arguments::QuestionArguments;
use certl_report::{Exit, Failure, Output, write_atomically};

use crate::limits::ModelLimits;
use crate::{interrupt, progress};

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
    /// Save the first counterexample, or with --explain a witness, as .vcd or .itf.json
    #[arg(long, value_name = "FILE", conflicts_with = "no_validate")]
    trace: Option<PathBuf>,
    /// Report the subformulas that do not affect a property that holds
    #[arg(long)]
    vacuity: bool,
    /// On a small model, show each subformula's states, and each fixpoint round by round
    #[arg(long)]
    steps: bool,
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
        let (asked, options) = self.limits.after(|| Asked::load(&self.question));
        let asked = asked.map_err(Failure::from).inspect_err(|failure| {
            if self.question.output == Output::Github {
                failure.annotate(&self.question.model.model.display().to_string());
            }
        })?;
        let mut files = Files::reading(&asked.report.audit.inputs);
        let mut check = Check::new(options.engine(self.engine));
        if let Some(path) = &self.order {
            let order = VariableOrder::read(&Source::read(path)?, asked.question.model())?;
            check.options.order = Some(order);
            files.input(path);
        }
        files
            .certificate(self.certificate.as_deref())?
            .output(self.report.as_deref())?
            .trace(self.trace.as_deref())?;
        check.validate = !self.no_validate;
        check.vacuity = self.vacuity;
        check.steps = self.steps;
        check.detail = self.detail();

        let mut checked = check.run_with(asked, progress::search)?;

        // What an interrupted search has found must not replace the work of a whole one.
        let may_write = |path: &&PathBuf| !(interrupt::has_come() && path.exists());
        if let Some(path) = self.certificate.as_ref().filter(may_write) {
            checked.save_certificate(path)?;
        }
        if let Some(path) = self.trace.as_ref().filter(may_write) {
            checked.save_trace(path)?;
        }
        if let Some(path) = self.report.as_ref().filter(may_write) {
            write_atomically(path, checked.html()?.as_bytes())?;
        }
        checked.report().print(self.question.output)
    }

    /// Counterexamples take time, so they are drawn only where someone will see them.
    fn detail(&self) -> Option<Detail> {
        if self.explain {
            return Some(Detail::Everything);
        }
        let is_for_programs = matches!(self.question.output, Output::Json | Output::Mcc);
        (self.report.is_some() || self.trace.is_some() || !is_for_programs)
            .then_some(Detail::Counterexamples)
    }
}
