//! The explanation of a verdict.

use certl_certificate::Certificate;
use certl_logic::{Formula, NodeId, Unary};
use certl_model::{Error, Findings, Kind, Model, Property, Question, Verdict};

use crate::accounts::accounts;
use crate::evidence::State;
use crate::paths::Path;
use crate::proofs::Unexplained;
use crate::reasons::{Detail, Reason, spine};
use crate::trace::Trace;
use crate::words::Words;

/// Why a property holds or fails in one initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The initial state.
    pub start: State,
    /// Why the property, or its negation, holds there.
    pub reasons: Vec<Reason>,
    /// How far the reasons are unfolded.
    pub detail: Detail,
    /// An initial state in which a failing property is true, if its negation was asked too.
    pub negation_fails_in: Option<State>,
}

impl Explanation {
    /// The one path that runs through the reasons. For a universal formula it has no step.
    pub fn path(&self) -> Path {
        spine(&self.start, &self.reasons).0
    }

    /// That path in the model's own terms.
    pub fn trace(&self, question: &Question) -> Result<Trace, Error> {
        Trace::new(question, &self.path())
    }
}

/// Asks for the negation of each CTL property among the first few too, where the initial states may disagree on it.
pub fn ask_negations(question: &mut Question, properties: usize) -> Result<(), Error> {
    if !may_start_anywhere(question.model()) {
        return Ok(());
    }
    let properties =
        question.properties()[..properties].iter().filter(|property| property.kind == Kind::Ctl);
    let formulas = properties.filter_map(|property| property.formula.as_ref().ok());
    let negations: Vec<Formula> =
        formulas.map(|formula| Formula::unary(Unary::Not, formula)).collect();
    negations.into_iter().try_for_each(|negation| question.ask(Property::new("", negation)))
}

/// Whether a model may have several initial states.
pub(crate) fn may_start_anywhere(model: &Model) -> bool {
    match model {
        Model::Kripke(kripke) => kripke.initial().len() > 1,
        Model::Net(_) => false,
        _ => true,
    }
}

/// An explanation for each of the first few properties, if it is settled and `detail` asks for one.
/// The certificate must have been validated, with these findings.
pub fn explain(
    question: &Question,
    certificate: &Certificate,
    findings: &Findings,
    properties: usize,
    detail: Detail,
) -> Result<Vec<Option<Explanation>>, Unexplained> {
    let is_wanted = |index: usize| match findings.verdict(question, index) {
        Verdict::Holds => detail == Detail::Everything && !findings.is_vacuous(question, index),
        Verdict::Fails => true,
        Verdict::Unknown(_) => false,
    };
    let root = |index: usize| {
        let is_known = |goal: &NodeId| goal.index() < question.normal().nodes().len();
        let own = question.goals()[index].map(|goal| goal.root);
        findings.witness(index).filter(is_known).or(own).filter(|_| is_wanted(index))
    };
    let rival = |index: usize| failing_negation(question, findings, index);
    let goals: Vec<NodeId> =
        (0..properties).flat_map(|index| [root(index), rival(index)]).flatten().collect();
    if goals.is_empty() {
        return Ok(vec![None; properties]);
    }
    let semantics = question.semantics().map_err(|_| Unexplained)?;
    let accounts =
        accounts(Words { question, semantics: &*semantics }, certificate, &goals, detail)?;
    let explanation = |index: usize| {
        let (start, reasons) = accounts.get(&root(index)?)?.clone();
        let rival = rival(index).and_then(|goal| accounts.get(&goal));
        let negation_fails_in = rival.map(|(start, _)| start.clone());
        Some(Explanation { start, reasons, detail, negation_fails_in })
    };
    Ok((0..properties).map(explanation).collect())
}

/// The goal of a failing property's negation, if that was asked and fails too.
fn failing_negation(question: &Question, findings: &Findings, property: usize) -> Option<NodeId> {
    let fails = |goal: NodeId| findings.holds(goal) == Some(false);
    let goal = question.goals()[property].filter(|goal| fails(goal.root))?;
    let negation =
        question.goals().iter().flatten().find(|other| other.formula == !goal.formula)?;
    fails(negation.root).then_some(negation.root)
}

/// The counterexample to a goal that is no property, such as freedom from deadlock.
pub fn explain_goal(
    question: &Question,
    certificate: &Certificate,
    goal: NodeId,
) -> Option<Explanation> {
    let semantics = question.semantics().ok()?;
    let words = Words { question, semantics: &*semantics };
    let detail = Detail::Counterexamples;
    let (start, reasons) = accounts(words, certificate, &[goal], detail).ok()?.remove(&goal)?;
    Some(Explanation { start, reasons, detail, negation_fails_in: None })
}
