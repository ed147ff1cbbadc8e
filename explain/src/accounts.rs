//! Where the explanation of a goal starts, and the reasons there.

use std::collections::HashMap;

use certl_certificate::{Certificate, Conclusion, Statement};
use certl_logic::NodeId;

use crate::evidence::{Evidence, State};
use crate::paths::Path;
use crate::proofs::{Unexplained, read_proofs};
use crate::reasons::{Detail, Reason, Reasoner, spine};
use crate::words::Words;

/// An initial state, and why a goal or its negation holds there.
pub type Account = (State, Vec<Reason>);

/// An account of each of some goals.
pub fn accounts(
    words: Words,
    certificate: &Certificate,
    goals: &[NodeId],
    detail: Detail,
) -> Result<HashMap<NodeId, Account>, Unexplained> {
    let mut accounts = HashMap::new();
    if !goals.is_empty() {
        let is_wanted = |conclusion: &Conclusion| {
            conclusion.statement != Statement::Partition && goals.contains(&conclusion.formula)
        };
        read_proofs(words, certificate, is_wanted, |verdict, evidence| {
            let found = account(words, evidence, verdict, detail);
            accounts.extend(found.map(|account| (verdict.formula, account)));
        })?;
    }
    Ok(accounts)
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
