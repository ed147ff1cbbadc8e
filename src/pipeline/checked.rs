//! The result of checking a model.

use std::path::Path;

use certl_certificate::Certificate;
use certl_checker::Options;
use certl_explain::output::{Speller, add_vacuity};
use certl_explain::{Explanation, Labelling, Trace, Vacuity, html};
use certl_model::{Findings, Property, Question, Verdict};
use certl_report::{Answer, Audit, Exit, Failure, Report};

use crate::files::{save_certificate, save_trace};

/// All that is known of one property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PropertyResult {
    /// Its name, formula and verdict.
    pub answer: Answer,
    /// Why the verdict is so, if that was asked for.
    pub explanation: Option<Explanation>,
    /// The subformulas that do not matter, if that was asked for and the property holds.
    pub vacuity: Option<Vacuity>,
    /// The states that satisfy each subformula, round by round, if that was asked for.
    pub labelling: Option<Labelling>,
}

/// The result of [`Check`](crate::Check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The question. After the user's properties it may have some that served to explain them.
    pub question: Question,
    /// The proof of every verdict.
    pub certificate: Certificate,
    /// What is known of each goal.
    pub findings: Findings,
    /// A result for each of the user's properties, in order.
    pub results: Vec<PropertyResult>,
    /// The way to a deadlock of a net or a program that `prune` hides, if one was found.
    pub hidden_deadlock: Option<Explanation>,
    /// All of the report but its answers.
    pub(super) report: Report,
    pub(super) options: Options,
}

impl Checked {
    /// Whether the validator has confirmed the verdicts.
    pub fn is_validated(&self) -> bool {
        self.report.validated
    }

    /// What the user should know besides the verdicts.
    pub fn warnings(&self) -> Vec<String> {
        self.report.all_warnings()
    }

    /// The files and options that the verdicts are about.
    pub fn audit(&self) -> &Audit {
        &self.report.audit
    }

    /// The exit code that goes with the results.
    pub fn exit(&self) -> Exit {
        self.verdicts().exit()
    }

    /// Whether no search could settle more: each goal is, and each property but those that certl
    /// only reads.
    pub fn is_settled(&self) -> bool {
        let is_open = |(result, property): (&PropertyResult, &Property)| {
            let is_supported = property.formula.is_ok()
                || property.quantity.is_some()
                || property.examination.is_some();
            is_supported && matches!(result.answer.verdict, Verdict::Unknown(_))
        };
        self.question.roots().into_iter().all(|goal| self.findings.holds(goal).is_some())
            && !self.results.iter().zip(self.question.properties()).any(is_open)
    }

    /// The path that shows the verdict on a property, if that was explained.
    pub fn trace(&self, property: usize) -> Option<Trace> {
        self.results.get(property)?.explanation.as_ref()?.trace(&self.question).ok()
    }

    /// The same, only for a property that fails.
    pub fn counterexample(&self, property: usize) -> Option<Trace> {
        self.results.get(property).filter(|result| result.answer.verdict == Verdict::Fails)?;
        self.trace(property)
    }

    /// Saves the certificate, in place of nothing but a certificate, and notes it in the audit record.
    pub fn save_certificate(&mut self, path: &Path) -> Result<(), Failure> {
        save_certificate(path, &self.certificate, &mut self.report.audit)
    }

    /// Saves the counterexample of the first property that fails, or else the first witness that was
    /// explained. It warns if there is none.
    pub fn save_trace(&mut self, path: &Path) -> Result<(), Failure> {
        let mut properties = 0..self.results.len();
        let is_path = |trace: &Trace| trace.positions.len() > 1;
        let failing = properties.clone().find_map(|index| self.counterexample(index));
        match failing.or_else(|| properties.find_map(|index| self.trace(index).filter(is_path))) {
            Some(trace) => save_trace(path, &trace)?,
            None => self
                .report
                .warnings
                .push(format!("there is no trace to write to {}", path.display())),
        }
        Ok(())
    }

    /// The results with their explanations spelt out, ready to be printed in any format.
    pub fn report(&self) -> Report {
        let mut report = self.verdicts();
        let is_explained = self
            .results
            .iter()
            .any(|result| result.explanation.is_some() || result.labelling.is_some());
        let speller = is_explained.then(|| Speller::new(&self.question).ok()).flatten();
        for (answer, result) in report.results.iter_mut().zip(&self.results) {
            if let Some(vacuity) = &result.vacuity {
                add_vacuity(vacuity, answer);
            }
            if let (Some(speller), Some(labelling)) = (&speller, &result.labelling) {
                speller.add_labelling(labelling, answer);
            }
            if let (Some(speller), Some(explanation)) = (&speller, &result.explanation) {
                speller.add(explanation, answer);
            }
        }
        report
    }

    /// One self-contained page with the verdicts and drawings.
    pub fn html(&self) -> Result<String, Failure> {
        self.html_of(|_| true)
    }

    /// The same with just some properties, by their positions.
    pub fn html_of(&self, shows: impl Fn(usize) -> bool) -> Result<String, Failure> {
        let mut illustrations = vec![html::Illustration::default(); self.results.len()];
        for (index, (illustration, result)) in
            illustrations.iter_mut().zip(&self.results).enumerate()
        {
            illustration.is_left_out = !shows(index);
            illustration.trace = shows(index).then(|| self.trace(index)).flatten();
            illustration.labelling = result.labelling.as_ref();
        }
        html::of_check(
            &self.report(),
            &self.question,
            &self.certificate,
            &illustrations,
            &self.options,
        )
    }

    fn verdicts(&self) -> Report {
        let mut report = self.report.clone();
        report.results = self.results.iter().map(|result| result.answer.clone()).collect();
        report
    }
}
