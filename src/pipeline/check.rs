//! The pipeline for a model's properties.

use std::borrow::Cow;

use certl_certificate::Certificate;
use certl_checker::{Options, Outcome};
use certl_explain::output::Speller;
use certl_explain::{Detail, Explanation, Trials, ask_negations, explain, explain_goal, label};
use certl_logic::NodeId;
use certl_model::{Error, Findings, Question};
use certl_report::{Report, refuse_deadlock};
use certl_validator::offers::Extended;

use super::asked::Asked;
use super::checked::{Checked, PropertyResult};
use super::error::{CheckError, Deadlock};

/// The first two stages of [`Check`] alone: searches, and validates. The findings are the
/// validator's, and so hold whatever the engines did.
pub fn check(question: &Question, options: &Options) -> Result<Outcome, CheckError> {
    Ok(certl_checker::check(question, options)?.validated(question)?)
}

/// How to check a model. The default validates, and gives a counterexample for what fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The engine and its limits.
    pub options: Options,
    /// Whether the validator confirms the verdicts. If not, nothing is explained.
    pub validate: bool,
    /// How much is explained, if anything.
    pub detail: Option<Detail>,
    /// Whether to look for subformulas that do not affect a property that holds.
    pub vacuity: bool,
    /// Whether to label a small model with each subformula, round by round.
    pub steps: bool,
}

impl Default for Check {
    fn default() -> Check {
        Check::new(Options::default())
    }
}

/// A question with the properties that only serve to explain the user's.
struct Prepared {
    question: Question,
    report: Report,
    /// So many of the first properties are the user's.
    properties: usize,
    trials: Option<Trials>,
}

impl Check {
    /// The default, with this engine and these limits.
    pub fn new(options: Options) -> Check {
        Check {
            options,
            validate: true,
            detail: Some(Detail::Counterexamples),
            vacuity: false,
            steps: false,
        }
    }

    /// The same, explaining so much.
    pub fn detail(self, detail: impl Into<Option<Detail>>) -> Check {
        Check { detail: detail.into(), ..self }
    }

    /// The same with or without the search for vacuity.
    pub fn vacuity(self, vacuity: bool) -> Check {
        Check { vacuity, ..self }
    }

    /// Answers a question.
    pub fn run(&self, asked: impl Into<Asked>) -> Result<Checked, CheckError> {
        self.run_with(asked, certl_checker::check)
    }

    /// As [`Check::run`], with `search` in place of the engines: to watch them, for instance.
    pub fn run_with(
        &self,
        asked: impl Into<Asked>,
        search: impl FnOnce(&Question, &Options) -> Result<Outcome, Error>,
    ) -> Result<Checked, CheckError> {
        let mut prepared = self.prepare(asked.into())?;
        let Prepared { question, report, .. } = &mut prepared;
        let mut outcome = report.audit.time("check", || search(question, &self.options))?;
        if let Some(model) = report.audit.inputs.first() {
            outcome.note_model(model);
        }
        // A refusal is no verdict that could be marked as unchecked, so it always needs its proof.
        if self.validate || fails(&outcome.findings, question.deadlock_free()).is_some() {
            outcome = report.audit.time("validate", || outcome.validated(question))?;
            report.validated = true;
        }
        let all = 0..prepared.properties;
        let techniques: Vec<_> = all.map(|at| outcome.techniques(&prepared.question, at)).collect();
        let mut checked = self.conclude(prepared, outcome.certificate, outcome.findings)?;
        for (result, techniques) in checked.results.iter_mut().zip(techniques) {
            result.answer.techniques = techniques.iter().map(|used| used.contest_name()).collect();
            result.answer.techniques.dedup();
        }
        Ok(checked)
    }

    /// Answers a question from a stored certificate, with no search. What that does not settle is
    /// unknown.
    pub fn confirm(
        &self,
        asked: impl Into<Asked>,
        certificate: Certificate,
    ) -> Result<Checked, CheckError> {
        let mut prepared = self.prepare(asked.into())?;
        let Prepared { question, report, .. } = &mut prepared;
        let validate = || certl_validator::validate(question, &certificate);
        let findings = report.audit.time("validate", validate)?;
        report.validated = true;
        self.conclude(prepared, certificate, findings)
    }

    fn prepare(&self, Asked { mut question, report }: Asked) -> Result<Prepared, Error> {
        let properties = question.properties().len();
        let trials = self.vacuity.then(|| Trials::ask(&mut question)).transpose()?;
        if self.detail == Some(Detail::Everything) {
            ask_negations(&mut question, properties)?;
        }
        Ok(Prepared { question, report, properties, trials })
    }

    /// From what is proved to the results.
    fn conclude(
        &self,
        Prepared { question, mut report, properties, trials }: Prepared,
        certificate: Certificate,
        findings: Findings,
    ) -> Result<Checked, CheckError> {
        let way_to = |goal| explain_goal(&question, &certificate, fails(&findings, goal)?);
        let refused = way_to(question.deadlock_free());
        if let Err(refusal) = refuse_deadlock(&question, &findings, &words(&question, &refused)) {
            let trace = refused.and_then(|path| path.trace(&question).ok());
            return Err(CheckError::Deadlock(Box::new(Deadlock {
                trace,
                message: refusal.message,
            })));
        }
        let hidden_deadlock = way_to(question.hides_no_deadlock());
        report.answer_with_path(&question, &findings, &words(&question, &hidden_deadlock));

        let question = with_offers(question, &certificate);
        let mut explanations = Vec::new();
        if let Some(detail) = self.detail.filter(|_| report.validated) {
            match explain(&question, &certificate, &findings, properties, detail) {
                Ok(found) => explanations = found,
                Err(unexplained) => report.warnings.push(unexplained.to_string()),
            }
        }
        explanations.resize(properties, None);
        let mut labellings = Vec::new();
        if self.steps {
            let labelled = label(&question, properties, &self.options);
            labellings = labelled.map_err(|failure| Error::new(failure.message))?;
        }
        let mut labellings = labellings.into_iter();
        let answers = std::mem::take(&mut report.results);
        let mut results = Vec::new();
        for (index, (mut answer, explanation)) in answers.into_iter().zip(explanations).enumerate()
        {
            let vacuity = trials.as_ref().and_then(|all| all.vacuity(&question, &findings, index));
            answer.suspect |= vacuity.as_ref().is_some_and(|vacuity| !vacuity.unused.is_empty());
            results.push(PropertyResult {
                answer,
                explanation,
                vacuity,
                labelling: labellings.next().flatten(),
            });
        }
        let options = self.options.clone();
        Ok(Checked { question, certificate, findings, results, hidden_deadlock, report, options })
    }
}

/// The question with the goals that the certificate's offers give, whose proofs explain them.
fn with_offers(question: Question, certificate: &Certificate) -> Question {
    let Certificate::Check(certificate) = certificate else { return question };
    match Extended::new(&question, certificate).map(|extended| extended.question) {
        Ok(Cow::Owned(extended)) => extended,
        _ => question,
    }
}

/// The goal, if there is one and it fails.
fn fails(findings: &Findings, goal: Option<NodeId>) -> Option<NodeId> {
    goal.filter(|&goal| findings.holds(goal) == Some(false))
}

/// The path to a deadlock as the end of a sentence, or nothing.
fn words(question: &Question, path: &Option<Explanation>) -> String {
    let spell = |path| Some(Speller::new(question).ok()?.reached_by(path));
    path.as_ref().and_then(spell).unwrap_or_default()
}
