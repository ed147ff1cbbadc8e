//! The reachable states of one model, numbered in an order that no release changes.

use std::collections::BTreeSet;
use std::ops::Range;

use certl_logic::{Formula, Nnf, Normal, Paths};
use rustc_hash::FxHashMap;

use super::graph::{LabelledGraph, Vertex};
use super::{Relation, Viewpoint};
use crate::{Deadlocks, Error, Kripke, Model, Question, Settings, StateId, Steps};

/// A model, with the states that count for a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// What messages call the model.
    pub name: String,
    /// The model.
    pub model: Model,
    /// The vertices of its states, which come in ascending order of the states themselves.
    pub vertices: Range<Vertex>,
    /// Those of its initial states.
    pub initial: Vec<Vertex>,
    /// Whether a state with no successor is reachable in the model itself.
    pub has_deadlock: bool,
    states: States,
}

/// States, one after the other. Each has a number for each variable.
#[derive(Clone, Debug, Default)]
struct States {
    width: usize,
    values: Vec<u32>,
}

impl States {
    fn get(&self, index: Vertex) -> &[u32] {
        &self.values[index as usize * self.width..][..self.width]
    }
}

/// Some states with their steps, in any order. Not all need be reachable.
struct Explored {
    states: States,
    graph: LabelledGraph,
    initial: Vec<Vertex>,
}

impl Listing {
    /// Lists the states, and appends them to `graph` with no labels yet.
    pub(super) fn new(
        name: &str,
        model: Model,
        deadlocks: Deadlocks,
        viewpoint: &Viewpoint,
        graph: &mut LabelledGraph,
        warnings: &mut Vec<String>,
    ) -> Result<Listing, Error> {
        warnings.extend(refuse_fairness(&model)?);
        let explored = match &model {
            Model::Kripke(kripke) => copy(kripke),
            _ => explore(&model, viewpoint.max_states)?,
        };
        let mut counts = explored.reachable();
        let is_stuck = |&state: &Vertex| explored.graph.successors(state).is_empty();
        let stuck =
            explored.graph.vertices().filter(is_stuck).find(|&state| counts[state as usize]);
        if let Some(state) = stuck {
            let state = model.semantics(&[])?.state_name(explored.states.get(state));
            let deadlock = format!("the reachable state `{state}` has no successor");
            match deadlocks {
                Deadlocks::Refuse => {
                    return Err(Error::new(format!(
                        "deadlock: {deadlock}\n{}",
                        Deadlocks::CHOICES
                    )));
                }
                Deadlocks::Prune => {
                    warnings.push(format!("{name}: {}: {deadlock}", Deadlocks::HIDDEN));
                    explored.prune(&mut counts);
                }
                Deadlocks::Loop | Deadlocks::Stop => {}
            }
        }
        // Without `X`, no formula can tell a path that ends from one that stays where it is.
        let loops = deadlocks == Deadlocks::Loop || viewpoint.relation == Relation::Stutter;

        let mut order: Vec<Vertex> =
            explored.graph.vertices().filter(|&s| counts[s as usize]).collect();
        order.sort_unstable_by_key(|&state| explored.states.get(state));
        let first = graph.len() as Vertex;
        let end = Vertex::try_from(graph.len() + order.len());
        let end = end.map_err(|_| Error::new("the models have more than 2^32 states"))?;
        let mut vertex_of = vec![None; counts.len()];
        for (&state, vertex) in order.iter().zip(first..) {
            vertex_of[state as usize] = Some(vertex);
        }
        let mut states = States { width: explored.states.width, values: Vec::new() };
        for (&state, vertex) in order.iter().zip(first..) {
            states.values.extend_from_slice(explored.states.get(state));
            let successors = explored.graph.successors(state);
            let self_loop = (loops && successors.is_empty()).then_some(vertex);
            let counted = successors.iter().filter_map(|&next| vertex_of[next as usize]);
            graph.push(0, counted.chain(self_loop));
        }
        let initial = explored.initial.iter().filter_map(|&state| vertex_of[state as usize]);
        let initial: Vec<Vertex> = initial.collect::<BTreeSet<_>>().into_iter().collect();
        if initial.is_empty() {
            return Err(Error::new(
                "no initial state has a path that counts, so there is nothing to compare",
            ));
        }
        let (name, has_deadlock) = (name.to_owned(), stuck.is_some());
        Ok(Listing { name, model, vertices: first..end, initial, has_deadlock, states })
    }

    /// The state at one of this model's vertices.
    pub fn state(&self, vertex: Vertex) -> &[u32] {
        self.states.get(vertex - self.vertices.start)
    }

    /// The names of the states at some of this model's vertices.
    pub fn names(&self, vertices: &[Vertex]) -> Result<Vec<String>, Error> {
        let semantics = self.model.semantics(&[])?;
        Ok(vertices.iter().map(|&vertex| semantics.state_name(self.state(vertex))).collect())
    }

    /// Hands `visit` the values of some propositional formulas in each state, in order.
    pub(super) fn evaluate(
        &self,
        formulas: &[&Formula],
        mut visit: impl FnMut(&[bool]),
    ) -> Result<(), Error> {
        let mut normal = Normal::new();
        let roots: Vec<_> =
            formulas.iter().map(|formula| normal.add(formula, Paths::Maximal)).collect();
        let semantics = self.model.semantics(normal.atoms())?;
        let mut of_nodes = vec![false; normal.nodes().len()];
        let mut values = Vec::new();
        for vertex in self.vertices.clone() {
            // Each formula stands just before its negation, and after its operands.
            for (index, node) in normal.nodes().iter().enumerate().step_by(2) {
                of_nodes[index] = match *node {
                    Nnf::True => true,
                    Nnf::False => false,
                    Nnf::Atom(atom) => semantics.holds(atom, self.state(vertex)),
                    Nnf::NotAtom(atom) => !semantics.holds(atom, self.state(vertex)),
                    Nnf::And(a, b) => of_nodes[a.index()] && of_nodes[b.index()],
                    Nnf::Or(a, b) => of_nodes[a.index()] || of_nodes[b.index()],
                    _ => return Err(Error::new("an observation has a temporal operator")),
                };
                of_nodes[index + 1] = !of_nodes[index];
            }
            values.clear();
            values.extend(roots.iter().map(|root| of_nodes[root.index()]));
            visit(&values);
        }
        Ok(())
    }
}

/// The relations speak of all paths, so they would prove nothing about the fair ones. Gives the
/// warnings that a question about the model has.
fn refuse_fairness(model: &Model) -> Result<Vec<String>, Error> {
    let (is_fair, warnings) = match model {
        Model::Kripke(kripke) => (!kripke.fairness().is_empty(), Vec::new()),
        _ => {
            let settings = Settings::default().deadlocks(Deadlocks::Loop);
            let question = Question::new(model.clone(), Vec::new(), settings)?;
            (
                question.paths() == Paths::Fair || model.compassion().is_some(),
                question.warnings().to_vec(),
            )
        }
    };
    if is_fair || model.compassion().is_some() {
        return Err(Error::new(
            "the model has fairness constraints, which no relation here respects; compare a copy \
             without them",
        ));
    }
    Ok(warnings)
}

fn copy(kripke: &Kripke) -> Explored {
    let number = |state: &StateId| state.0;
    let mut graph = LabelledGraph::default();
    for state in kripke.states() {
        graph.push(0, kripke.successors(state).iter().map(number));
    }
    let states = States { width: 1, values: graph.vertices().collect() };
    Explored { states, graph, initial: kripke.initial().iter().map(number).collect() }
}

fn explore(model: &Model, max_states: usize) -> Result<Explored, Error> {
    let semantics = model.semantics(&[])?;
    let mut states = States { width: semantics.bounds().len(), values: Vec::new() };
    let mut numbers: FxHashMap<Vec<u32>, Vertex> = FxHashMap::default();
    let mut number = |state: Vec<u32>, states: &mut States| {
        let next = numbers.len() as Vertex;
        *numbers.entry(state).or_insert_with_key(|state| {
            states.values.extend_from_slice(state);
            next
        })
    };
    let initial = semantics.initial().map_err(|limit| Error::new(limit.0))?;
    let initial: Vec<Vertex> =
        initial.into_iter().map(|state| number(state, &mut states)).collect();
    let mut found = initial.iter().max().map_or(0, |&last| last as usize + 1);
    let mut graph = LabelledGraph::default();
    let mut steps = Steps::default();
    while graph.len() < found {
        if found > max_states || states.values.len() > MAX_VALUES {
            return Err(Error::new(format!(
                "more than {} reachable states, which are too many to list; see `--max-states`",
                max_states.min(found - 1)
            )));
        }
        let state = states.get(graph.len() as Vertex).to_vec();
        semantics.steps(&state, &mut steps).map_err(|limit| Error::new(limit.0))?;
        let successors: BTreeSet<Vertex> =
            steps.iter().map(|step| number(step.apply(&state), &mut states)).collect();
        found = found.max(successors.last().map_or(0, |&last| last as usize + 1));
        graph.push(0, successors);
    }
    Ok(Explored { states, graph, initial })
}

/// The most values that all states of a model may have together.
const MAX_VALUES: usize = 1 << 29;

impl Explored {
    fn reachable(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.graph.len()];
        let mut found = self.initial.clone();
        self.initial.iter().for_each(|&state| is_reached[state as usize] = true);
        let mut done = 0;
        while let Some(&state) = found.get(done) {
            for &next in self.graph.successors(state) {
                if !std::mem::replace(&mut is_reached[next as usize], true) {
                    found.push(next);
                }
            }
            done += 1;
        }
        is_reached
    }

    /// Takes away the states from which every path ends.
    fn prune(&self, counts: &mut [bool]) {
        let reversed = self.graph.reversed();
        let mut ways_on: Vec<usize> =
            self.graph.vertices().map(|s| self.graph.successors(s).len()).collect();
        let mut doomed: Vec<Vertex> =
            self.graph.vertices().filter(|&s| ways_on[s as usize] == 0).collect();
        while let Some(state) = doomed.pop() {
            counts[state as usize] = false;
            for &before in reversed.successors(state) {
                ways_on[before as usize] -= 1;
                if ways_on[before as usize] == 0 {
                    doomed.push(before);
                }
            }
        }
    }
}
