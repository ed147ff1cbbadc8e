//! The rules that lead from true claims to conclusions.

use certl_certificate::explicit::Numbers;
use certl_certificate::{Conclusion, Statement};
use certl_logic::NodeId;
use certl_model::{Findings, Model};

use super::block::Block;
use super::{Claims, Position, limit};
use crate::Rejection;

/// An initial state, and its position if it is listed.
type Initial = (Vec<u32>, Option<Position>);

pub(super) fn check(
    claims: &Claims,
    depths: &Numbers,
    conclusions: &[Conclusion],
    findings: &mut Findings,
) -> Result<(), Rejection> {
    let locate = |values: Vec<u32>| (claims.table.find(&values), values);
    let initial = claims.semantics.initial().map_err(limit)?.into_iter().map(locate);
    let initial: Vec<Initial> = initial.map(|(state, values)| (values, state)).collect();
    if conclusions.iter().any(|conclusion| conclusion.statement == Statement::Partition) {
        every_state(claims, &initial, depths)?;
    }
    for &Conclusion { formula, statement } in conclusions {
        let outcome = match statement {
            Statement::Holds => holds(claims, &initial, formula),
            Statement::Fails => fails(claims, &initial, formula),
            Statement::Partition => {
                partition(claims, formula).map(|names| findings.record_states(formula, names))
            }
        };
        outcome.map_err(|rejection| rejection.about(claims.question.normal(), formula))?;
    }
    Ok(())
}

/// Every initial state is claimed for the formula.
fn holds(claims: &Claims, initial: &[Initial], formula: NodeId) -> Result<(), Rejection> {
    let missing = initial.iter().find(|(_, state)| !claims.claims(formula, *state));
    missing.map_or(Ok(()), |(values, _)| {
        let rejection = Rejection::new("holds", "this initial state is not claimed for it");
        Err(rejection.at(claims.semantics.state_name(values)))
    })
}

/// Some initial state is claimed for the negation.
fn fails(claims: &Claims, initial: &[Initial], formula: NodeId) -> Result<(), Rejection> {
    let found = initial.iter().any(|(_, state)| claims.claims(!formula, *state));
    found.then_some(()).ok_or(Rejection::new("fails", "no initial state is claimed against it"))
}

/// Each listed state is claimed for the formula or for its negation. Gives the names of the former.
fn partition(claims: &Claims, formula: NodeId) -> Result<Vec<String>, Rejection> {
    let has = |formula, state| claims.claims(formula, Some(state));
    if let Some(open) = claims.table.positions().find(|&s| !has(formula, s) && !has(!formula, s)) {
        let rejection = Rejection::new("partition", "it is claimed neither for nor against it");
        return Err(rejection.at(claims.name(open)));
    }
    Ok(claims.table.positions().filter(|&s| has(formula, s)).map(|s| claims.name(s)).collect())
}

/// The listed states are all those of a graph, or exactly the reachable ones of another model: they
/// include the initial ones and all successors, and each other one follows one of smaller depth.
fn every_state(claims: &Claims, initial: &[Initial], depths: &Numbers) -> Result<(), Rejection> {
    let left_out = || Rejection::new("every_state", "a state of the model is not listed");
    let count = claims.table.positions().len();
    if let Model::Kripke(kripke) = claims.question.model() {
        return if count == kripke.states().len() { Ok(()) } else { Err(left_out()) };
    }
    let (depths, mut is_reached) = (depths.to_ranks(count)?, vec![false; count]);
    for (_, state) in initial {
        is_reached[state.ok_or_else(left_out)?.0 as usize] = true;
    }
    let mut block = Block::new(claims);
    for word in 0..count.div_ceil(64) {
        block.load(word, u64::MAX)?;
        for site in block.sites(u64::MAX) {
            for next in site.successors {
                let next = next.state.ok_or_else(left_out)?.0 as usize;
                is_reached[next] |= depths[site.state.0 as usize] < depths[next];
            }
        }
    }
    claims.table.positions().find(|state| !is_reached[state.0 as usize]).map_or(Ok(()), |state| {
        Err(Rejection::new("every_state", "it is not shown to be reachable").at(claims.name(state)))
    })
}
