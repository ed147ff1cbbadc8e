//! The rules that lead from true claims to conclusions.

use certl_certificate::explicit::{Numbers, Position};
use certl_certificate::{Conclusion, Statement};
use certl_logic::NodeId;
use certl_model::{Findings, Model};

use super::block::{Block, WIDTH};
use super::claims::Claims;
use crate::rejection::{Rejection, limit};

/// An initial state.
struct Initial {
    values: Vec<u32>,
    /// Its position, if it is listed.
    position: Option<Position>,
}

pub(super) fn check(
    claims: &Claims,
    depths: &Numbers,
    conclusions: &[Conclusion],
    findings: &mut Findings,
) -> Result<(), Rejection> {
    let locate = |values: Vec<u32>| Initial { position: claims.table.find(&values), values };
    let initial = claims.semantics.initial().map_err(limit)?;
    let initial: Vec<Initial> = initial.into_iter().map(locate).collect();
    claims.budget.spend(initial.len() * conclusions.len())?;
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
    let Some(missing) = initial.iter().find(|state| !claims.claims(formula, state.position)) else {
        return Ok(());
    };
    let rejection = Rejection::new("holds", "this initial state is not claimed for it");
    Err(rejection.at(claims.semantics.state_name(&missing.values)))
}

/// Some initial state is claimed for the negation.
fn fails(claims: &Claims, initial: &[Initial], formula: NodeId) -> Result<(), Rejection> {
    if initial.iter().any(|state| claims.claims(!formula, state.position)) {
        return Ok(());
    }
    Err(Rejection::new("fails", "no initial state is claimed against it"))
}

/// Each listed state is claimed for the formula or for its negation. Gives the names of the former.
fn partition(claims: &Claims, formula: NodeId) -> Result<Vec<String>, Rejection> {
    let mut names = Vec::new();
    for state in claims.table.positions() {
        claims.budget.spend(1)?;
        if claims.claims(formula, Some(state)) {
            let name = claims.name(state);
            claims.budget.reserve(size_of::<String>() + name.len())?;
            names.push(name);
        } else if !claims.claims(!formula, Some(state)) {
            let rejection = Rejection::new("partition", "it is claimed neither for nor against it");
            return Err(rejection.at(claims.name(state)));
        }
    }
    Ok(names)
}

/// The listed states are all those of a graph, or exactly the reachable ones of another model: they
/// include the initial ones and all successors, and each other one follows one of smaller depth.
fn every_state(claims: &Claims, initial: &[Initial], depths: &Numbers) -> Result<(), Rejection> {
    let left_out = || Rejection::new("every_state", "a state of the model is not listed");
    let count = claims.table.positions().len();
    if let Model::Kripke(kripke) = claims.question.model() {
        return if count == kripke.states().len() { Ok(()) } else { Err(left_out()) };
    }
    let depths = depths.to_ranks(count)?;
    let mut is_reached = vec![false; count];
    for state in initial {
        is_reached[state.position.ok_or_else(left_out)?.0 as usize] = true;
    }
    let mut block = Block::new(claims);
    for word in 0..count.div_ceil(WIDTH) {
        block.load(word, u64::MAX)?;
        for site in block.sites(u64::MAX) {
            for next in site.successors {
                let next = next.state.ok_or_else(left_out)?.0 as usize;
                is_reached[next] |= depths[site.state.0 as usize] < depths[next];
            }
        }
    }
    let Some(stray) = claims.table.positions().find(|state| !is_reached[state.0 as usize]) else {
        return Ok(());
    };
    Err(Rejection::new("every_state", "it is not shown to be reachable").at(claims.name(stray)))
}
