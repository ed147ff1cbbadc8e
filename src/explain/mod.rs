//! Explains verdicts from a validated certificate: paths, lassos and trees in the model's terms.
//!
//! A proof is read as [`Evidence`]; [`reasons`] turns that into a tree, which [`text`] and [`json`]
//! spell. Nothing here searches the model, and nothing here can change a verdict.

mod evidence;
mod explicit;
mod json;
mod paths;
mod reasons;
mod symbolic;
mod text;
mod words;

use std::collections::HashMap;

use certl_certificate::{Certificate, CheckCertificate, Conclusion, Proof, Statement};
use certl_logic::{Formula, NodeId, Unary};
use certl_model::{Error, Findings, Kind, Model, Property, Question, Semantics, Verdict};
use certl_report::Answer;
use certl_validator::explicit::Claims;

use evidence::{Evidence, State};
use reasons::{Reason, Reasoner, Why};
use words::Words;

/// Room for a recursion through all levels of a decision diagram.
const STACK_SIZE: usize = 128 << 20;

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
pub fn deadlock(question: &Question, certificate: &Certificate, findings: &Findings) -> String {
    let goal = question.deadlock_free().filter(|&goal| findings.holds(goal) == Some(false));
    let lines = goal.and_then(|goal| {
        let semantics = question.semantics().ok()?;
        let words = Words { question, semantics: &*semantics };
        let (start, reasons) =
            accounts(words, certificate, &[goal], Detail::Counterexamples).remove(&goal)?;
        Some(text::bare(words, &start, &reasons))
    });
    lines.map_or(String::new(), |lines| format!(", and is reached by\n{}", lines.join("\n")))
}

/// An account of each of some goals, or of none if no thread can be started.
fn accounts(
    words: Words,
    certificate: &Certificate,
    goals: &[NodeId],
    detail: Detail,
) -> HashMap<NodeId, Account> {
    if goals.is_empty() {
        return HashMap::new();
    }
    std::thread::scope(|scope| {
        let work = || read_accounts(words, certificate, goals, detail);
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        // The verdicts stand without their explanations, so not even a panic here may lose them.
        thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_default()
    })
}

/// A proof is decoded once, and only if it is needed.
fn read_accounts(
    words: Words,
    certificate: &Certificate,
    goals: &[NodeId],
    detail: Detail,
) -> HashMap<NodeId, Account> {
    let (mut accounts, normal) = (HashMap::new(), words.question.normal());
    let Certificate::Check(certificate @ CheckCertificate { proofs, .. }) = certificate else {
        return accounts;
    };
    let ids = certificate.identify(normal);
    for proof in proofs {
        let verdicts = proof
            .conclusions
            .iter()
            .filter(|conclusion| conclusion.statement != Statement::Partition);
        let ours = verdicts.filter_map(|verdict| {
            Some(Conclusion { formula: (*ids.get(verdict.formula.index())?)?, ..*verdict })
        });
        let wanted: Vec<Conclusion> =
            ours.filter(|verdict| goals.contains(&verdict.formula)).collect();
        let Some(evidence) = (!wanted.is_empty())
            .then(|| read(words.question, words.semantics, &ids, proof, &wanted))
            .flatten()
        else {
            continue;
        };
        for Conclusion { formula: goal, statement } in wanted {
            let shown = if statement == Statement::Holds { goal } else { !goal };
            // An initial state that is left out for lack of a fair path would explain nothing.
            let property =
                words.question.goals().iter().flatten().find(|asked| asked.root == shown);
            let account =
                |formula| Reasoner::new(normal, words.semantics, &*evidence, detail).begin(formula);
            let found =
                property.and_then(|property| account(property.formula)).or_else(|| account(shown));
            accounts.extend(found.map(|account| (goal, account)));
        }
    }
    accounts
}

fn read<'a>(
    question: &'a Question,
    semantics: &'a dyn Semantics,
    ids: &[Option<NodeId>],
    proof: &'a Proof,
    conclusions: &[Conclusion],
) -> Option<Box<dyn Evidence + 'a>> {
    match &proof.evidence {
        certl_certificate::Evidence::Explicit(proof) => Some(Box::new(explicit::Explicit {
            question,
            semantics,
            claims: Claims::new(question, ids, proof).ok()?,
        })),
        certl_certificate::Evidence::Symbolic(proof)
            if let Model::Smv(program) = question.model() =>
        {
            let claims = certl_validator::symbolic::Claims::new(
                question,
                program.circuit(),
                ids,
                proof,
                conclusions,
            );
            Some(Box::new(symbolic::Symbolic::new(proof, claims.ok()?)))
        }
        _ => None,
    }
}
