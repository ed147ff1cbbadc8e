//! Guesses at which successor is nearest to a goal. A bad guess only costs time.

use certl_logic::{Nnf, NodeId};
use certl_model::{Proposition, Transition};

use super::Local;
use super::graph::{Compiled, Marking};
use super::strategy::Order;
use crate::options::Stop;

/// The distance to a formula that cannot hold. Seven random bits still fit below it in a key.
const FAR: u32 = 1 << 24;

/// Of an atom with more transitions, only the value counts.
const MAX_WEIGHED: usize = 128;

impl Local<'_> {
    /// Pushes a state's edges, the most promising last.
    pub(super) fn schedule(
        &mut self,
        state: u32,
        goals: &[NodeId],
        pending: &mut Vec<(u32, u32)>,
    ) -> Result<(), Stop> {
        let (start, edges) = (pending.len(), self.graph.edges(state)?);
        let has_goal = goals.iter().any(|&goal| goal != NodeId::FALSE);
        for edge in edges {
            // One state of a large net can take long, and the scheduler must hear of that.
            let is_late = self.graph.meter >= self.limit || !self.step(0)?;
            let label = self.graph.label(edge);
            let key = match self.strategy.order {
                Order::Random => self.strategy.random.next() as u32,
                Order::Best | Order::Greedy if has_goal && is_late => u32::MAX,
                Order::Best | Order::Greedy if has_goal => {
                    let next = self.graph.target(state, edge)?;
                    let add = |sum: u32, &goal: &NodeId| FAR.min(sum + self.distance(goal, next));
                    goals.iter().fold(0, add) << 7 | self.strategy.random.below(128) as u32
                }
                _ => self.strategy.priority(label),
            };
            pending.push((key, edge));
        }
        pending[start..].sort_unstable_by(|a, b| b.cmp(a));
        pending[start..].iter_mut().for_each(|entry| entry.0 = state);
        Ok(())
    }

    /// About how many tokens must move until a formula holds.
    pub(super) fn distance(&mut self, formula: NodeId, state: u32) -> u32 {
        let (last, distance) = self.memo.distances[formula.index()];
        if last == state {
            return distance;
        }
        self.graph.meter += 6;
        let distance = match self.normal.node(formula) {
            _ if let Some(holds) = self.prover.constant(formula) => {
                if holds {
                    0
                } else {
                    FAR
                }
            }
            Nnf::Atom(atom) => self.gap(atom, true, state),
            Nnf::NotAtom(atom) => self.gap(atom, false, state),
            Nnf::And(a, b) => FAR.min(self.distance(a, state) + self.distance(b, state)),
            Nnf::Or(a, b) => self.distance(a, state).min(self.distance(b, state)),
            Nnf::E(_) | Nnf::A(_) => 0,
            node => node.operands().next_back().map_or(0, |operand| self.distance(operand, state)),
        };
        self.memo.distances[formula.index()] = (state, distance);
        distance
    }

    /// About how many tokens must move until an atom has the wanted value.
    fn gap(&mut self, atom: certl_logic::AtomId, wanted: bool, state: u32) -> u32 {
        let is_small = |compiled: &&Compiled| match &compiled.propositions[atom.index()] {
            Proposition::Fireable(some) => some.len() <= MAX_WEIGHED,
            _ => true,
        };
        let Some(compiled) = self.graph.compiled.as_ref().filter(is_small) else {
            return u32::from(self.graph.holds(atom, state) != wanted);
        };
        let (marking, all) = (self.graph.marking(state), compiled.net.transitions());
        let enabling = |wanted: bool, some: &mut dyn Iterator<Item = &Transition>| match wanted {
            true => {
                some.map(|transition| to_enable(marking, transition)).min().unwrap_or(FAR.into())
            }
            false => some.map(|transition| to_disable(marking, transition)).sum(),
        };
        let (gap, size) = match (&compiled.propositions[atom.index()], wanted) {
            (Proposition::AtLeastZero(sum), true) => (-marking.value(sum), sum.terms.len()),
            (Proposition::AtLeastZero(sum), false) => (marking.value(sum) + 1, sum.terms.len()),
            (Proposition::Zero(sum), true) | (Proposition::NotZero(sum), false) => {
                (marking.value(sum).abs(), sum.terms.len())
            }
            (Proposition::Zero(sum) | Proposition::NotZero(sum), _) => {
                ((marking.value(sum) == 0).into(), sum.terms.len())
            }
            (Proposition::Fireable(some), _) => {
                (enabling(wanted, &mut some.iter().map(|&t| &all[t as usize])), 8 * some.len())
            }
            (Proposition::Deadlock, _) => (enabling(!wanted, &mut all.iter()), 8 * all.len()),
        };
        self.graph.meter += 8 + 2 * size as u64;
        gap.clamp(0, FAR.into()) as u32
    }
}

/// For each arc, how many tokens are missing for it to let the transition fire; 0 or less if none.
fn shortfalls(marking: Marking, transition: &Transition) -> impl Iterator<Item = i64> {
    let excess =
        move |arc: &certl_model::Arc| i64::from(marking.tokens(arc.place)) - i64::from(arc.weight);
    let inputs = transition.inputs.iter().map(move |arc| -excess(arc));
    inputs.chain(transition.inhibitors.iter().map(move |arc| excess(arc) + 1))
}

fn to_enable(marking: Marking, transition: &Transition) -> i64 {
    shortfalls(marking, transition).map(|missing| missing.max(0)).sum()
}

fn to_disable(marking: Marking, transition: &Transition) -> i64 {
    shortfalls(marking, transition).map(|missing| (1 - missing).max(0)).min().unwrap_or(FAR.into())
}
