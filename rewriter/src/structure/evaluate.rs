//! Evaluates CTL* on one small graph under 64 labellings at once, one in each bit of a word.

use certl_logic::{Nnf, NodeId, Normal, Obligations, Tableau};
use rustc_hash::FxHashMap;

use super::Structure;
use crate::limits::Budget;

/// The most moves that the automaton of a path formula may have here.
const MAX_MOVES: usize = 20_000;

/// The most words in the product of such an automaton with a graph.
const MAX_PRODUCT: usize = 1 << 22;

struct Transition {
    from: usize,
    to: usize,
    guard: Vec<NodeId>,
    postponed: u64,
}

/// The tableau of a path formula, in full. It starts in its first state.
struct Automaton {
    states: usize,
    eventualities: usize,
    transitions: Vec<Transition>,
}

impl Automaton {
    fn new(normal: &Normal, formula: NodeId) -> Option<Automaton> {
        let tableau = Tableau::new(normal, formula).ok()?;
        let mut states: Vec<Obligations> = vec![tableau.start()];
        let mut numbers = FxHashMap::from_iter([(tableau.start(), 0)]);
        let (mut transitions, mut from) = (Vec::new(), 0);
        while let Some(state) = states.get(from) {
            for step in tableau.moves(state).ok()? {
                let to = *numbers.entry(step.next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                let guard = step.guard.into_iter().collect();
                transitions.push(Transition { from, to, guard, postponed: step.postponed });
            }
            if transitions.len() > MAX_MOVES {
                return None;
            }
            from += 1;
        }
        Some(Automaton {
            states: states.len(),
            eventualities: tableau.eventualities().len(),
            transitions,
        })
    }
}

/// Evaluates a conjunction of state formulas on many structures, within a given amount of work.
pub(crate) struct Evaluator<'a> {
    normal: &'a Normal,
    facts: Vec<NodeId>,
    /// One of each pair of state subformulas, operands first.
    order: Vec<NodeId>,
    automata: FxHashMap<NodeId, Automaton>,
    /// A word for each formula and state.
    values: Vec<u64>,
    states: usize,
    work: usize,
    budget: Budget<'a>,
}

impl<'a> Evaluator<'a> {
    /// `None` if the automaton of some path formula is too large.
    pub fn new(normal: &'a Normal, facts: &[NodeId], budget: Budget<'a>) -> Option<Self> {
        let is_primary = |&f: &NodeId| {
            use Nnf::*;
            let node = normal.node(f);
            !normal.is_path(f)
                && matches!(node, True | Atom(_) | And(..) | EX(_) | EU(..) | AU(..) | E(_))
        };
        let mut order = normal.subformulas(facts.iter().flat_map(|&fact| [fact, !fact]));
        order.retain(is_primary);
        let mut automata = FxHashMap::default();
        for &formula in &order {
            if let Nnf::E(path) = normal.node(formula) {
                automata.insert(path, Automaton::new(normal, path)?);
            }
        }
        let facts = facts.to_vec();
        Some(Evaluator {
            normal,
            facts,
            order,
            automata,
            values: Vec::new(),
            states: 0,
            work: 0,
            budget,
        })
    }

    pub fn atoms(&self) -> usize {
        self.normal.atoms().len()
    }

    /// Allows so many word operations from now on.
    pub fn allow(&mut self, work: usize) {
        self.work = work;
    }

    /// Whether the initial state satisfies the facts; `None` once the work is used up.
    pub fn accepts(&mut self, structure: &Structure) -> Option<bool> {
        let label =
            |atom, state: usize| u64::from(structure.labels[state].contains(&(atom as u32)));
        Some(self.evaluate(&structure.successors, label)? & 1 == 1)
    }

    /// The labellings under which the first state satisfies the facts.
    pub fn evaluate(
        &mut self,
        graph: &[Vec<u32>],
        label: impl Fn(usize, usize) -> u64,
    ) -> Option<u64> {
        let states = graph.len();
        self.states = states;
        let sweep = states + graph.iter().map(Vec::len).sum::<usize>();
        self.work = self.work.checked_sub(self.order.len() * sweep)?;
        self.budget.allows(8 * states * self.normal.nodes().len()).ok()?;
        self.values.resize(self.normal.nodes().len() * states, 0);
        for index in 0..self.order.len() {
            let formula = self.order[index];
            let at = formula.index() * states;
            match self.normal.node(formula) {
                Nnf::EU(hold, goal) => self.until(graph, at, [hold, goal], true, sweep)?,
                Nnf::AU(hold, goal) => self.until(graph, at, [hold, goal], false, sweep)?,
                Nnf::E(path) => {
                    let starts = self.some_path(graph, path, sweep)?;
                    self.values[at..at + states].copy_from_slice(&starts[..states]);
                }
                node => {
                    for (state, successors) in graph.iter().enumerate() {
                        self.values[at + state] = match node {
                            Nnf::Atom(atom) => label(atom.index(), state),
                            Nnf::And(a, b) => self.value(a, state) & self.value(b, state),
                            Nnf::EX(a) => any(successors, |next| self.value(a, next)),
                            _ => u64::MAX,
                        };
                    }
                }
            }
            for state in 0..states {
                self.values[(!formula).index() * states + state] = !self.values[at + state];
            }
        }
        Some(self.facts.iter().fold(u64::MAX, |all, &fact| all & self.value(fact, 0)))
    }

    /// The value of a subformula at a state, in the last evaluation.
    pub fn value(&self, formula: NodeId, state: usize) -> u64 {
        self.values[formula.index() * self.states + state]
    }

    fn until(
        &mut self,
        graph: &[Vec<u32>],
        at: usize,
        [hold, goal]: [NodeId; 2],
        some: bool,
        sweep: usize,
    ) -> Option<()> {
        self.values[at..at + graph.len()].fill(0);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            self.work = self.work.checked_sub(sweep)?;
            for (state, successors) in graph.iter().enumerate().rev() {
                let step = match some {
                    true => any(successors, |next| self.values[at + next]),
                    false => !any(successors, |next| !self.values[at + next]),
                };
                let value = self.value(goal, state) | self.value(hold, state) & step;
                grew |= std::mem::replace(&mut self.values[at + state], value) != value;
            }
        }
        Some(())
    }

    /// The Emerson-Lei fixpoint on the product: where an accepting run starts.
    fn some_path(&mut self, graph: &[Vec<u32>], path: NodeId, sweep: usize) -> Option<Vec<u64>> {
        let (automaton, states) = (&self.automata[&path], graph.len());
        if automaton.transitions.len() * states > MAX_PRODUCT {
            return None;
        }
        let guard = |step: &Transition, s| {
            step.guard.iter().fold(u64::MAX, |all, &f| all & self.value(f, s))
        };
        let steps = automaton.transitions.iter();
        let guards: Vec<u64> =
            steps.flat_map(|step| (0..states).map(move |s| guard(step, s))).collect();
        let mut alive = vec![u64::MAX; automaton.states * states];
        loop {
            let before = alive.clone();
            for eventuality in 0..automaton.eventualities.max(1) {
                let (mut reaches, mut grew) = (vec![0; alive.len()], true);
                while std::mem::take(&mut grew) {
                    self.work = self.work.checked_sub(automaton.transitions.len() * sweep)?;
                    for (step, guards) in
                        automaton.transitions.iter().zip(guards.chunks(states)).rev()
                    {
                        let meets =
                            if step.postponed >> eventuality & 1 == 0 { u64::MAX } else { 0 };
                        for (state, successors) in graph.iter().enumerate() {
                            let (from, to) = (step.from * states + state, step.to * states);
                            let onward =
                                any(successors, |t| meets & alive[to + t] | reaches[to + t]);
                            grew |= guards[state] & onward & !reaches[from] != 0;
                            reaches[from] |= guards[state] & onward;
                        }
                    }
                }
                alive.iter_mut().zip(reaches).for_each(|(alive, reaches)| *alive &= reaches);
            }
            if alive == before {
                return Some(alive);
            }
        }
    }
}

fn any(successors: &[u32], value: impl Fn(usize) -> u64) -> u64 {
    successors.iter().fold(0, |some, &next| some | value(next as usize))
}
