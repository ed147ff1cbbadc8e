//! Cardinality and fireability formulas for a net, and questions with the same verdict.

use certl_logic::{Binary, Formula, Unary};

use super::{Asked, Condition, Count, MAX_MARKINGS, Markings, NetQuery};
use crate::petri::PetriNet;
use crate::swarm::{Grower, Ranker, Scale};
use crate::twin::normal_form;
use crate::{Logic, Operator, Plan, Random, State, Structure, Weights, atom_names, equivalent};

/// How many formulas are drawn in search of one whose verdict depends on much.
const TRIES: usize = 4;

/// The most tokens counts, over all markings, that are listed to steer by.
const MAX_LISTED: usize = 200_000;

/// A question about a net, and another with the same verdict. The first markings steer the choice.
pub(crate) fn pair_on(net: &PetriNet, plan: &Plan, random: &mut Random) -> [NetQuery; 2] {
    let mut weights = plan.weights.clone();
    weights.retain(is_in_contest);
    let nodes = net.places.len() + net.transitions.len();
    let (graph, _) = net.explore((MAX_LISTED / nodes.max(1)).min(MAX_MARKINGS));
    let scale = Scale::draw(plan, random);
    let is_fireability = !net.transitions.is_empty() && random.chance(0.4);
    let conditions: Vec<Condition> = (0..scale.atoms.clamp(2, 12))
        .map(|_| condition(net, &graph, is_fireability, random))
        .collect();
    let state = |(index, marking): (usize, &Vec<u32>)| State {
        initial: index == 0,
        labels: (0..conditions.len()).filter(|&at| conditions[at].holds(net, marking)).collect(),
        successors: graph.successors[index].clone(),
    };
    let states = graph.markings.iter().enumerate().map(state).collect();
    let structure = Structure { atoms: atom_names(conditions.len()), states, fairness: Vec::new() };
    let formula = formula(&structure, &weights, scale.operators, random);
    let query = NetQuery { net: net.clone(), asked: Asked::Formula(formula, conditions) }.tidied();
    let twin = query.twin(&weights, random);
    [query, twin]
}

fn is_in_contest(operator: Operator) -> bool {
    use Binary::{AU, And, EU, Or, U};
    match operator {
        Operator::Unary(_) => !operator.is_past(),
        Operator::Binary(op) => matches!(op, And | Or | EU | AU | U),
    }
}

/// Mostly a condition that holds in some markings and not in others. One that never changes is what
/// invariants are for, so it stays in now and then.
fn condition(
    net: &PetriNet,
    graph: &Markings,
    is_fireability: bool,
    random: &mut Random,
) -> Condition {
    let some = |count: usize, random: &mut Random| {
        let mut chosen = random.permutation(count);
        chosen.truncate(*random.pick(&[1, 1, 1, 2, 2, 3, 6]));
        chosen.sort_unstable();
        chosen
    };
    loop {
        let condition = if is_fireability {
            Condition::Fireable(some(net.transitions.len(), random))
        } else {
            let tokens = Count::Tokens(some(net.places.len(), random));
            let seen = tokens.value(random.pick::<Vec<u32>>(&graph.markings)).min(1 << 30) as u32;
            let other = match random.below(8) {
                0 | 1 => Count::Tokens(some(net.places.len(), random)),
                2 => Count::Constant(seen + 1),
                _ => Count::Constant(seen),
            };
            if random.chance(0.5) {
                Condition::AtMost(tokens, other)
            } else {
                Condition::AtMost(other, tokens)
            }
        };
        let first = condition.holds(net, &graph.markings[0]);
        if random.chance(0.15)
            || graph.markings.iter().any(|marking| condition.holds(net, marking) != first)
        {
            return condition;
        }
    }
}

fn formula(structure: &Structure, weights: &Weights, size: usize, random: &mut Random) -> Formula {
    if weights.logic() != Logic::Ctl {
        return Grower::new(weights, &structure.atoms, None, random).formula(size).formula;
    }
    let ranker = Ranker::new(structure);
    let grow = |weights: &Weights, size: usize, random: &mut Random| {
        let tries = random.between(1, TRIES);
        let grow = |_| Grower::new(weights, &structure.atoms, Some(&ranker), random).formula(size);
        (0..tries).map(grow).collect::<Vec<_>>()
    };
    let asks_reachability =
        [Unary::EF, Unary::AG, Unary::Not].map(|op| weights.has(Operator::Unary(op)));
    if asks_reachability.contains(&false) || size < 2 || random.chance(0.6) {
        let best = grow(weights, size, random).into_iter().max_by_key(|grown| grown.delicacy[0]);
        return best.expect("there is at least one try").formula;
    }
    let mut boolean = weights.clone();
    boolean.retain(Operator::is_boolean);
    // A goal that is never reached counts as much as one a few steps away.
    let distance = |set: &[bool]| match ranker.unary(Unary::EF, set) {
        reached if reached.set[0] => reached.ranks[0],
        _ => 3,
    };
    let best =
        grow(&boolean, size - 2, random).into_iter().max_by_key(|grown| distance(&grown.set));
    let goal = best.expect("there is at least one try").formula;
    match random.chance(0.5) {
        true => Formula::unary(Unary::EF, &goal),
        false => Formula::unary(Unary::AG, &Formula::unary(Unary::Not, &goal)),
    }
}

impl NetQuery {
    fn twin(&self, weights: &Weights, random: &mut Random) -> NetQuery {
        let (mut twin, (places, transitions)) = (self.clone(), self.size());
        let Asked::Formula(formula, _) = &mut twin.asked else { return self.reordered(random) };
        match random.below(5) {
            0 if places > 0 => twin.net.copy_place(random.below(places), 1, 0),
            1 if transitions > 0 => {
                twin.net.transitions.push(random.pick(&self.net.transitions).clone())
            }
            // A deadlock repeats for LTL, so all laws hold. For CTL it ends a path, and only the
            // dualities of a normal form are sure to.
            2 | 3 if !formula.is_ctl() => *formula = equivalent(formula, weights, random),
            2 | 3 if let Some(normal) = normal_form(formula, weights, random) => *formula = normal,
            _ => return self.reordered(random),
        }
        twin
    }

    /// The same with its nodes in another order, and so under other names. A source and a sink stay.
    pub(super) fn reordered(&self, random: &mut Random) -> NetQuery {
        let ((places, transitions), fixed) = (self.size(), if self.is_soundness() { 2 } else { 0 });
        let moved = random.permutation(places - fixed).into_iter().map(|place| fixed + place);
        self.select(&(0..fixed).chain(moved).collect::<Vec<_>>(), &random.permutation(transitions))
    }
}
