//! Explains verdicts from a validated certificate: paths, lassos and trees in the model's terms.
//!
//! A proof is read as [`Evidence`]; [`reasons`] turns that into a tree, which [`text`] and [`json`]
//! spell. Nothing here searches the model, and nothing here can change a verdict.

mod evidence;
mod explicit;
mod json;
mod paths;
mod proofs;
mod reasons;
mod symbolic;
mod text;
mod words;

use std::collections::HashMap;

use certl_certificate::{Certificate, Conclusion, Statement};
use certl_logic::{Formula, NodeId, Unary};
use certl_model::{Error, Findings, Kind, Model, Property, Question, Verdict};
use certl_report::Answer;

pub use evidence::{Evidence, State};
pub use paths::{End, Path};
pub use proofs::read_proofs;
use reasons::{Reason, Reasoner, Why, spine};
pub use words::Words;

/// How much is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// One path for each property that fails.
    Counterexamples,
    /// The whole tree for each property.
    Everything,
}

/// An initial state, and why a goal or its negation holds there.
type Account = (State, Vec<Reason>);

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
fn may_start_anywhere(model: &Model) -> bool {
    match model {
        Model::Kripke(kripke) => kripke.initial().len() > 1,
        Model::Net(_) => false,
        _ => true,
    }
}

/// Adds explanations to the answers for the first properties of a question. The certificate must
/// have been validated, with these findings.
pub fn annotate(
    question: &Question,
    certificate: &Certificate,
    findings: &Findings,
    answers: &mut [Answer],
    detail: Detail,
) {
    let Ok(semantics) = question.semantics() else { return };
    let words = Words { question, semantics: &*semantics };
    let is_wanted = |answer: &Answer| match answer.verdict {
        Verdict::Holds => detail == Detail::Everything && !answer.vacuous,
        Verdict::Fails => true,
        Verdict::Unknown(_) => false,
    };
    // The goal of a failing property's negation, if that was asked and fails too.
    let rival = |index: usize| {
        let goal =
            question.goals()[index].filter(|goal| findings.holds(goal.root) == Some(false))?;
        let rival =
            question.goals().iter().flatten().find(|other| other.formula == !goal.formula)?;
        (findings.holds(rival.root) == Some(false)).then_some(rival.root)
    };
    let wanted = (0..answers.len()).filter(|&index| is_wanted(&answers[index]));
    let roots = wanted
        .clone()
        .flat_map(|index| [question.goals()[index].map(|goal| goal.root), rival(index)]);
    let accounts = accounts(words, certificate, &roots.flatten().collect::<Vec<_>>(), detail);

    for index in wanted.collect::<Vec<_>>() {
        let Some((start, reasons)) =
            question.goals()[index].and_then(|goal| accounts.get(&goal.root))
        else {
            continue;
        };
        let answer = &mut answers[index];
        answer.details.push(heading(question.model(), answer, reasons));
        if detail == Detail::Everything {
            answer.details.extend(text::full(words, start, reasons));
            answer.fields.insert("explanation".into(), json::explanation(words, start, reasons));
        } else {
            answer.details.extend(text::short(words, start, reasons));
        }
        if let Some((other, _)) = rival(index).and_then(|root| accounts.get(&root)) {
            let [here, there] = [start, other].map(|state| semantics.state_name(state));
            let note = format!(
                "its negation fails too: it is false in the initial state {here}, and true in {there}"
            );
            answer.details.push(note.replace('\n', "\\n"));
            answer.fields.insert("negation_fails_in".into(), there.into());
        }
    }
}

fn heading(model: &Model, answer: &Answer, reasons: &[Reason]) -> String {
    if answer.verdict == Verdict::Fails {
        return "counterexample:".to_owned();
    }
    let noun = if reasons.iter().any(|reason| matches!(reason.why, Why::Path(..))) {
        "witness"
    } else {
        "proof"
    };
    format!("{noun}{}:", if may_start_anywhere(model) { ", for one initial state" } else { "" })
}

/// The path to a deadlock that a validated certificate proves, as the end of a sentence. It is
/// empty if there is none.
pub fn deadlock(question: &Question, certificate: &Certificate) -> String {
    let lines = question.deadlock_free().and_then(|goal| {
        let semantics = question.semantics().ok()?;
        let words = Words { question, semantics: &*semantics };
        let (start, reasons) =
            accounts(words, certificate, &[goal], Detail::Counterexamples).remove(&goal)?;
        Some(text::bare(words, &start, &reasons))
    });
    lines.map_or(String::new(), |lines| format!(", and is reached by\n{}", lines.join("\n")))
}

/// An account of each of some goals.
fn accounts(
    words: Words,
    certificate: &Certificate,
    goals: &[NodeId],
    detail: Detail,
) -> HashMap<NodeId, Account> {
    let mut accounts = HashMap::new();
    if !goals.is_empty() {
        let is_wanted = |conclusion: &Conclusion| {
            conclusion.statement != Statement::Partition && goals.contains(&conclusion.formula)
        };
        read_proofs(words, certificate, is_wanted, |verdict, evidence| {
            let found = account(words, evidence, verdict, detail);
            accounts.extend(found.map(|account| (verdict.formula, account)));
        });
    }
    accounts
}

fn account(
    words: Words,
    evidence: &dyn Evidence,
    Conclusion { formula: goal, statement }: Conclusion,
    detail: Detail,
) -> Option<Account> {
    let shown = if statement == Statement::Holds { goal } else { !goal };
    // An initial state that is left out for lack of a fair path would explain nothing.
    let property = words.question.goals().iter().flatten().find(|asked| asked.root == shown);
    let begin = |formula| Reasoner::new(words, evidence, detail).begin(formula);
    property.and_then(|property| begin(property.formula)).or_else(|| begin(shown))
}

/// The one path that shows a verdict, from an initial state. For a universal formula it has no step.
pub fn verdict_path(words: Words, evidence: &dyn Evidence, verdict: Conclusion) -> Option<Path> {
    let (start, reasons) = account(words, evidence, verdict, Detail::Counterexamples)?;
    Some(spine(&start, &reasons).0)
}

/// The one path that shows why a formula holds in a state that is claimed for it.
pub fn path_from(words: Words, evidence: &dyn Evidence, formula: NodeId, state: &State) -> Path {
    spine(state, &Reasoner::new(words, evidence, Detail::Counterexamples).reasons(formula, state)).0
}
