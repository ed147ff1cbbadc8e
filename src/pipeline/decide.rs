//! The pipeline for questions about formulas alone.

use std::path::Path;
use std::sync::Arc;

use certl_checker::Progress;
use certl_explain::html;
use certl_explain::output::settlement::answer_in;
use certl_model::{Conjecture, Verdict};
use certl_report::{Audit, Exit, Failure, Report};
use certl_rewriter::{Limits, Settlement, settle_by_cases, settle_until};
use certl_validator::equivalence;

use super::asked::Asked;
use super::error::CheckError;
use crate::files::{save_certificate, save_model};

/// How to decide `equiv`, `implies`, `valid` or `sat`. The default validates, and may use laws.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decide {
    /// The limits of the search.
    pub limits: Limits,
    /// Whether the validator confirms the verdict.
    pub validate: bool,
    /// Whether the proof may be a chain of known laws. A law itself must be proved without.
    pub use_laws: bool,
    /// Where another thread can interrupt a search that may use laws.
    pub progress: Arc<Progress>,
}

impl Default for Decide {
    fn default() -> Decide {
        Decide::new(Limits::default())
    }
}

impl Decide {
    /// The default, with these limits.
    pub fn new(limits: Limits) -> Decide {
        Decide { limits, validate: true, use_laws: true, progress: Arc::default() }
    }

    /// Answers a conjecture.
    pub fn run(&self, asked: impl Into<Asked<Conjecture>>) -> Result<Decided, CheckError> {
        let Asked { question, mut report } = asked.into();
        let mut settlement = report.audit.time("search", || match self.use_laws {
            true => settle_until(&question, self.limits, &self.progress),
            false => settle_by_cases(&question, self.limits),
        });
        if self.validate {
            settlement = report.audit.time("validate", || settlement.validated())?;
            report.validated = true;
        }
        report.warnings.extend(equivalence::warnings(&question, &settlement.certificate));
        Ok(Decided { settlement, report })
    }
}

/// The result of [`Decide`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decided {
    /// The certificate, and the models or the chain of laws in it.
    pub settlement: Settlement,
    /// All of the report but its answer.
    report: Report,
}

impl Decided {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.settlement.verdict()
    }

    /// Whether the validator has confirmed the verdict.
    pub fn is_validated(&self) -> bool {
        self.report.validated
    }

    /// What the user should know besides the verdict.
    pub fn warnings(&self) -> Vec<String> {
        self.report.all_warnings()
    }

    /// The files that the verdict is about.
    pub fn audit(&self) -> &Audit {
        &self.report.audit
    }

    /// The exit code that goes with the verdict.
    pub fn exit(&self) -> Exit {
        self.report().exit()
    }

    /// Saves the certificate, in place of nothing but a certificate, and notes it in the audit record.
    pub fn save_certificate(&mut self, path: &Path) -> Result<(), Failure> {
        save_certificate(path, &self.settlement.certificate, &mut self.report.audit)
    }

    /// Saves the smallest model or countermodel in the Kripke format, or warns that there is none.
    pub fn save_model(&mut self, path: &Path) -> Result<(), Failure> {
        save_model(path, &self.settlement, &mut self.report.warnings)
    }

    /// The verdict with its model or chain spelt out, ready to be printed in any format.
    pub fn report(&self) -> Report {
        let mut report = self.report.clone();
        report.results.push(answer_in(&self.settlement, report.notation));
        report
    }

    /// One self-contained page that draws the models.
    pub fn html(&self) -> Result<String, Failure> {
        html::of_settlement(&self.report(), &self.settlement)
    }
}
