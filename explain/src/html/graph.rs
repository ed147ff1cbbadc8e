//! The states and edges that a drawing shows.

use std::collections::{BTreeMap, HashMap};

use certl_model::comparison::{LabelledGraph, Listing, Vertex};
use certl_model::{Model, Steps};

use crate::evidence::{Evidence, Hop, State};
use crate::paths::Path;
use crate::words::Words;

/// The most states and edges of a drawing.
const MAX_STATES: usize = 40;
const MAX_EDGES: usize = 160;

/// The steps that are drawn from the start and from the end of a long path.
const FIRST_STEPS: usize = 20;
const LAST_STEPS: usize = 18;

/// States and edges are added around a path until there are so many edges.
const EDGES_AROUND: usize = 10;

/// The most steps from one state that are looked at.
const MAX_STEPS: usize = 100;

/// Some states of a model, in the order in which they were found.
#[derive(Default)]
pub struct Graph {
    pub states: Vec<State>,
    /// So many of the first states are initial.
    pub initial: usize,
    /// For each state, whether all its steps are among the edges.
    pub is_closed: Vec<bool>,
    /// For each pair of states with an edge, the names of its steps.
    pub edges: BTreeMap<(usize, usize), Vec<String>>,
    /// The edge that stands for the middle of a long path.
    pub gap: Option<(usize, usize)>,
    numbers: HashMap<State, usize>,
}

/// What a drawing calls a state, and the facts that tell it from the others.
pub struct Caption {
    pub name: String,
    pub facts: Vec<String>,
}

impl Graph {
    /// All reachable states, if they are few.
    pub fn whole(words: Words, evidence: &dyn Evidence) -> Option<Graph> {
        let (mut graph, initial) = (Graph::default(), evidence.initial(MAX_STATES + 1)?);
        if initial.is_empty() || initial.len() > MAX_STATES {
            return None;
        }
        initial.iter().for_each(|state| _ = graph.add(state));
        graph.initial = graph.states.len();
        graph.expand(words, |state| evidence.hops(state, MAX_STEPS + 1), MAX_EDGES, |_| true);
        graph.is_whole().then_some(graph)
    }

    /// The first states of a model, with no proof at hand, unless it has too many initial ones.
    pub fn of_model(words: Words) -> Option<Graph> {
        let (mut graph, initial) = (Graph::default(), words.semantics.initial().ok()?);
        if initial.is_empty() || initial.len() > MAX_STATES {
            return None;
        }
        initial.iter().for_each(|state| _ = graph.add(state));
        graph.initial = graph.states.len();
        let hops_from = |state: &State| {
            let mut steps = Steps::default();
            words.semantics.steps(state, &mut steps).ok()?;
            let hops = steps.iter().map(|step| Hop { label: step.label, state: step.apply(state) });
            Some(hops.take(MAX_STEPS + 1).collect())
        };
        graph.expand(words, hops_from, MAX_EDGES, |_| true);
        Some(graph)
    }

    /// A path, and states near it for which `matters` is true.
    pub fn around(
        words: Words,
        evidence: &dyn Evidence,
        path: &Path,
        matters: impl Fn(&State) -> bool,
    ) -> Graph {
        let (mut graph, length) = (Graph { initial: 1, ..Graph::default() }, path.hops.len());
        let is_drawn = |&at: &usize| at <= FIRST_STEPS || at + LAST_STEPS >= length;
        let mut last = (0, graph.add(&path.start));
        for at in (1..=length).filter(is_drawn) {
            let here = graph.add(path.state(at));
            let name = match at - last.0 {
                1 => words.step(path.hops[at - 1].label),
                steps => {
                    graph.gap = Some((last.1, here));
                    Some(format!("… {steps} steps …"))
                }
            };
            graph.connect(last.1, here, name);
            last = (at, here);
        }
        graph.expand(words, |state| evidence.hops(state, MAX_STEPS + 1), EDGES_AROUND, matters);
        graph
    }

    /// The first few states of a listing, breadth first, and the vertex of each.
    pub fn of_listing(listing: &Listing, steps: &LabelledGraph) -> (Graph, Vec<Vertex>) {
        let (mut graph, mut vertices) = (Graph::default(), Vec::new());
        for &vertex in listing.initial.iter().take(MAX_STATES) {
            graph.add(&listing.state(vertex).to_vec());
            vertices.push(vertex);
        }
        graph.initial = vertices.len();
        let mut from = 0;
        while let Some(&vertex) = vertices.get(from) {
            graph.is_closed[from] = true;
            for &next in steps.successors(vertex) {
                let is_new = !vertices.contains(&next);
                if graph.edges.len() >= MAX_EDGES || (is_new && vertices.len() >= MAX_STATES) {
                    graph.is_closed[from] = false;
                    continue;
                }
                vertices.extend(is_new.then_some(next));
                let to = graph.add(&listing.state(next).to_vec());
                graph.connect(from, to, None);
            }
            from += 1;
        }
        (graph, vertices)
    }

    /// Whether nothing that is reachable from these states is left out.
    pub fn is_whole(&self) -> bool {
        !self.is_closed.contains(&false) && self.gap.is_none()
    }

    /// The position of a state, if it is drawn.
    pub fn find(&self, state: &State) -> Option<usize> {
        self.numbers.get(state).copied()
    }

    fn add(&mut self, state: &State) -> usize {
        *self.numbers.entry(state.clone()).or_insert_with(|| {
            self.states.push(state.clone());
            self.is_closed.push(false);
            self.states.len() - 1
        })
    }

    fn connect(&mut self, from: usize, to: usize, name: Option<String>) {
        let names = self.edges.entry((from, to)).or_default();
        if let Some(name) = name.filter(|name| !names.contains(name)) {
            names.push(name);
        }
    }

    /// Adds edges breadth first, until there are so many, and each new state that `admits` takes.
    fn expand(
        &mut self,
        words: Words,
        hops_from: impl Fn(&State) -> Option<Vec<Hop>>,
        edges: usize,
        admits: impl Fn(&State) -> bool,
    ) {
        let mut from = 0;
        while let Some(state) = self.states.get(from).cloned() {
            let hops = hops_from(&state);
            self.is_closed[from] = hops.as_ref().is_some_and(|hops| hops.len() <= MAX_STEPS);
            for hop in hops.into_iter().flatten() {
                let (next, has_room) = (hop.state, self.edges.len() < edges);
                let to = match self.find(&next) {
                    Some(to) if has_room || self.edges.contains_key(&(from, to)) => to,
                    None if has_room && self.states.len() < MAX_STATES && admits(&next) => {
                        self.add(&next)
                    }
                    _ => {
                        self.is_closed[from] = false;
                        continue;
                    }
                };
                self.connect(from, to, words.step(hop.label));
            }
            from += 1;
        }
    }

    /// A graph's states have names and labels. Others get a number, and the values that vary.
    pub fn captions(&self, words: Words) -> Vec<Caption> {
        let first = &self.states[0];
        let changes = |before, after| words.changes(before, after).unwrap_or_default();
        let varying: BTreeMap<String, String> =
            self.states.iter().flat_map(|state| changes(state, first)).collect();
        let is_net = matches!(words.question.model(), Model::Net(_));
        let caption = |(number, state)| match words.labels(state) {
            Some(facts) => Caption { name: words.semantics.state_name(state), facts },
            None if varying.is_empty() => {
                Caption { name: format!("#{number}"), facts: vec![words.state(state)] }
            }
            None => {
                let mut values = varying.clone();
                values.extend(changes(first, state));
                values.retain(|_, value| !is_net || value != "0");
                let facts = values.iter().map(|(name, value)| format!("{name}={value}")).collect();
                Caption { name: format!("#{number}"), facts }
            }
        };
        self.states.iter().enumerate().map(caption).collect()
    }
}
