//! Makes a verdict say much. Many tools give nothing else, and one initial state shows little of a
//! satisfying set.

use certl_logic::{Binary, Formula, Unary};

use super::Grown;
use crate::{Operator, Plan, Query, Random, operator_count};

#[derive(Clone, Copy)]
enum Frame {
    /// The initial states stay as they were drawn.
    Plain,
    /// The one initial state is that whose value depends on most.
    Delicate,
    /// All satisfying states are initial, so no wrong "no" is hidden.
    Satisfying,
    /// The same of the negation, so no wrong "yes" is.
    Violating,
    /// All satisfying states are initial, and one other.
    OneViolating,
    /// A new atom has the satisfying set, and in every state the formula must equal it.
    Everywhere,
    /// The same under `AG`, where the atom may be wrong in the farthest state.
    Reachable,
}

/// The query with other initial states, or with its formula inside a larger one.
pub(super) fn framed(mut query: Query, grown: &Grown, plan: &Plan, random: &mut Random) -> Query {
    use Frame::*;
    let (set, size) = (&grown.set, query.structure.states.len());
    if set.len() != size {
        return query;
    }
    let is_state_formula = !query.formula.path_formulas()[query.formula.root().index()];
    let room = plan.size.saturating_sub(operator_count(&query.formula));
    let fits = |operators: &[Operator]| {
        let are_drawn = operators.iter().all(|&operator| plan.weights.has(operator));
        is_state_formula && operators.len() <= room && are_drawn
    };
    let (iff, has_spare_atom) =
        (Operator::Binary(Binary::Iff), query.structure.atoms.len() < plan.atoms);
    let (some, not_all) = (set.contains(&true), set.contains(&false));
    let mut frames = vec![(Plain, 2), (Delicate, 4)];
    frames.extend(some.then_some((Satisfying, 3)));
    frames.extend((not_all && fits(&[Operator::Unary(Unary::Not)])).then_some((Violating, 2)));
    frames.extend(not_all.then_some((OneViolating, 3)));
    frames.extend((has_spare_atom && fits(&[iff])).then_some((Everywhere, 4)));
    frames.extend(
        (has_spare_atom && fits(&[iff, Operator::Unary(Unary::AG)])).then_some((Reachable, 2)),
    );

    let order = random.permutation(size);
    let most_delicate = |among: &dyn Fn(usize) -> bool| {
        order
            .iter()
            .copied()
            .filter(|&state| among(state))
            .max_by_key(|&state| grown.delicacy.get(state))
    };
    let structure = &mut query.structure;
    match random.weighted(&frames).unwrap_or(Plain) {
        Plain => {}
        Delicate => {
            let start = most_delicate(&|_| true);
            structure.start_in(|state| Some(state) == start);
        }
        Satisfying => structure.start_in(|state| set[state]),
        Violating => {
            structure.start_in(|state| !set[state]);
            query.formula = Formula::unary(Unary::Not, &query.formula);
        }
        OneViolating => {
            let odd = most_delicate(&|state| !set[state]);
            structure.start_in(|state| set[state] || Some(state) == odd);
        }
        Everywhere => {
            structure.start_in(|_| true);
            query.formula = Formula::binary(Binary::Iff, &query.formula, &structure.add_atom(set));
        }
        Reachable => {
            let (mut set, distances) = (set.clone(), structure.distances());
            let farthest = (0..size).max_by_key(|&state| distances[state]).unwrap_or(0);
            set[farthest] ^= random.chance(0.5);
            let same = Formula::binary(Binary::Iff, &query.formula, &structure.add_atom(&set));
            query.formula = Formula::unary(Unary::AG, &same);
        }
    }
    query
}
