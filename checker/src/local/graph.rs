//! The part of a model that has been looked at. A net's transitions are fired only when their
//! successor is asked for.

use std::ops::Range;
use std::sync::Arc;

use certl_certificate::explicit::Layout;
use certl_logic::AtomId;
use certl_model::{
    Deadlocks, Model, Net, Proposition, Question, Semantics, Step, Steps, Sum, Transition,
};

use super::memo::Memo;
use crate::listing;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::store::Store;

const NONE: u32 = u32::MAX;

/// A net, with what makes it quick to run on packed markings.
pub(super) struct Compiled<'a> {
    pub net: &'a Net,
    pub propositions: Arc<[Proposition]>,
    /// By place: the transitions that are looked at only if it has tokens.
    waiting: Vec<Vec<u32>>,
    sources: Vec<u32>,
    /// By bit of the packed marking: its place.
    places: Vec<u32>,
    loops: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    label: u32,
    target: u32,
}

pub(super) struct Graph<'a> {
    semantics: Box<dyn Semantics + 'a>,
    budget: Budget,
    pub compiled: Option<Compiled<'a>>,
    pub store: Store,
    pub initial: Vec<u32>,
    /// The work done so far, in units of about a nanosecond.
    pub meter: u64,
    rows: Vec<Range<u32>>,
    edges: Vec<Edge>,
    /// By edge, for a model that is no net: its own constraints that the step meets.
    fair: Vec<u64>,
    steps: Steps,
    packed: Vec<u64>,
    /// The values of the last state that was unpacked.
    unpacked: (u32, Vec<u32>),
}

/// A packed marking.
#[derive(Clone, Copy)]
pub(super) struct Marking<'a> {
    layout: &'a Layout,
    packed: &'a [u64],
}

impl Marking<'_> {
    #[inline]
    pub fn tokens(self, place: u32) -> u32 {
        self.layout.fields()[place as usize].get(self.packed)
    }

    #[inline]
    pub fn value(self, sum: &Sum) -> i64 {
        let terms = sum.terms.iter().map(|&(place, factor)| factor * i64::from(self.tokens(place)));
        sum.constant + terms.sum::<i64>()
    }

    #[inline]
    pub fn enables(self, transition: &Transition) -> bool {
        transition.inputs.iter().all(|arc| self.tokens(arc.place) >= arc.weight)
            && transition.inhibitors.iter().all(|arc| self.tokens(arc.place) < arc.weight)
    }
}

impl<'a> Compiled<'a> {
    fn new(net: &'a Net, question: &Question) -> Result<Self, Stop> {
        let mut readers = vec![0; net.places().len()];
        net.transitions()
            .iter()
            .flat_map(|t| &t.inputs)
            .for_each(|arc| readers[arc.place as usize] += 1);
        let (mut waiting, mut sources) = (vec![Vec::new(); readers.len()], Vec::new());
        for (number, transition) in (0..).zip(net.transitions()) {
            let places = transition.inputs.iter().map(|arc| arc.place as usize);
            let rarest = places.min_by_key(|&place| (net.initial()[place] > 0, readers[place]));
            rarest.map_or(&mut sources, |place| &mut waiting[place]).push(number);
        }
        let propositions = question.normal().atoms().iter().map(|atom| net.proposition(atom));
        let (propositions, loops) =
            (propositions.collect::<Result<_, _>>()?, question.deadlocks() == Deadlocks::Loop);
        Ok(Compiled { net, propositions, waiting, sources, places: Vec::new(), loops })
    }

    fn adopt(&mut self, layout: &Layout) {
        self.places = vec![0; 64 * layout.words()];
        for (place, field) in (0..).zip(layout.fields()) {
            self.places[(64 * field.word + field.shift) as usize..]
                [..field.max.count_ones() as usize]
                .fill(place);
        }
    }

    /// Appends an edge for each enabled transition, and gives the work done.
    fn enabled(&self, marking: Marking, edges: &mut Vec<Edge>) -> usize {
        let mut work = marking.packed.len();
        let mut consider = |candidates: &[u32]| {
            work += 3 + 4 * candidates.len();
            let enabled = candidates
                .iter()
                .filter(|&&t| marking.enables(&self.net.transitions()[t as usize]));
            edges.extend(enabled.map(|&label| Edge { label, target: NONE }));
        };
        consider(&self.sources);
        for (index, &word) in marking.packed.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let place = self.places[64 * index + word.trailing_zeros() as usize] as usize;
                let field = marking.layout.fields()[place];
                word &= !(u64::from(field.max) << field.shift);
                consider(&self.waiting[place]);
            }
        }
        work
    }
}

impl<'a> Graph<'a> {
    pub fn new(question: &'a Question, budget: &Budget) -> Result<Self, Stop> {
        let semantics = question.semantics()?;
        let (compiled, bounds) = match question.model() {
            Model::Net(net) => {
                (Some(Compiled::new(net, question)?), crate::walk::likely_bounds(net))
            }
            _ => (None, semantics.bounds()),
        };
        let mut store = Store::new(Layout::fitting(&bounds));
        let initial = listing::initial(&*semantics, budget)?
            .iter()
            .map(|values| store.intern_values(values))
            .collect();
        let (rows, edges, fair, steps, packed) = Default::default();
        let unpacked = (NONE, Vec::new());
        let mut graph = Graph {
            semantics,
            budget: budget.clone(),
            compiled,
            store,
            initial,
            meter: 0,
            rows,
            edges,
            fair,
            steps,
            packed,
            unpacked,
        };
        graph.compiled.iter_mut().for_each(|compiled| compiled.adopt(graph.store.layout()));
        Ok(graph)
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + 12 * (self.rows.len() + self.edges.len() + self.fair.len())
    }

    /// Forgets all but the initial states.
    pub fn clear(&mut self) {
        let mut store = Store::new(self.store.layout().clone());
        self.initial.iter_mut().for_each(|state| *state = store.intern(self.store.packed(*state)));
        (self.rows, self.edges, self.fair) = Default::default();
        (self.store, self.unpacked.0) = (store, NONE);
    }

    /// The number of the state with these values, which must be reachable.
    pub fn intern(&mut self, values: &[u32]) -> u32 {
        self.meter += 100 + 6 * values.len() as u64;
        let fits = self.store.layout().pack(values).is_some();
        let state = self.store.intern_values(values);
        if let Some(compiled) = self.compiled.as_mut().filter(|_| !fits) {
            compiled.adopt(self.store.layout());
        }
        state
    }

    pub fn constraints(&self) -> usize {
        self.semantics.constraints()
    }

    #[inline]
    pub fn marking(&self, state: u32) -> Marking<'_> {
        Marking { layout: self.store.layout(), packed: self.store.packed(state) }
    }

    fn unpack(&mut self, state: u32) {
        if std::mem::replace(&mut self.unpacked.0, state) != state {
            self.store.layout().unpack(self.store.packed(state), &mut self.unpacked.1);
        }
    }

    /// The edges from a state, if it has been expanded.
    #[inline]
    pub fn known_edges(&self, state: u32) -> Option<Range<u32>> {
        self.rows.get(state as usize).filter(|row| row.start != NONE).cloned()
    }

    /// The edges from a state.
    #[inline]
    pub fn edges(&mut self, state: u32) -> Result<Range<u32>, Stop> {
        self.known_edges(state).map_or_else(|| self.expand(state), Ok)
    }

    fn expand(&mut self, state: u32) -> Result<Range<u32>, Stop> {
        let start = self.edges.len();
        if start.max(2 * self.len()) >= Memo::MAX_STATES {
            return Err(Stop::Memory);
        }
        if let Some(compiled) = &self.compiled {
            let marking = Marking { layout: self.store.layout(), packed: self.store.packed(state) };
            self.meter += 20 + compiled.enabled(marking, &mut self.edges) as u64;
            if compiled.loops && self.edges.len() == start {
                self.edges.push(Edge { label: Step::STUTTER, target: state });
            }
        } else {
            self.unpack(state);
            self.meter +=
                listing::steps(&*self.semantics, &self.unpacked.1, &mut self.steps, &self.budget)?;
            for step in self.steps.iter() {
                let target = self.store.intern_values(&step.apply(&self.unpacked.1));
                self.edges.push(Edge { label: target, target });
                self.fair.push(step.fair);
            }
        }
        self.rows.resize(self.len(), NONE..NONE);
        self.rows[state as usize] = start as u32..self.edges.len() as u32;
        Ok(self.rows[state as usize].clone())
    }

    /// A net's transition; for other models, the successor.
    #[inline]
    pub fn label(&self, edge: u32) -> u32 {
        self.edges[edge as usize].label
    }

    pub fn fair(&self, edge: u32) -> u64 {
        self.fair.get(edge as usize).copied().unwrap_or(0)
    }

    /// Where an edge leads, if it has been followed.
    #[inline]
    pub fn known_target(&self, edge: u32) -> Option<u32> {
        Some(self.edges[edge as usize].target).filter(|&target| target != NONE)
    }

    /// Where an edge from `state` leads.
    #[inline]
    pub fn target(&mut self, state: u32, edge: u32) -> Result<u32, Stop> {
        self.meter += 8;
        self.known_target(edge).map_or_else(|| self.fire(state, edge), Ok)
    }

    fn fire(&mut self, state: u32, edge: u32) -> Result<u32, Stop> {
        let compiled = self.compiled.as_ref().expect("only a net has edges that are not followed");
        let transition = &compiled.net.transitions()[self.edges[edge as usize].label as usize];
        let effect = &transition.effect;
        self.meter += (50 + 3 * self.store.layout().words() + 2 * effect.len()) as u64;
        self.packed.clear();
        self.packed.extend_from_slice(self.store.packed(state));
        let fits = effect.iter().all(|&(place, added)| {
            let field = self.store.layout().fields()[place as usize];
            let tokens = u32::try_from(i64::from(field.get(&self.packed)) + added);
            tokens.is_ok_and(|tokens| field.set(&mut self.packed, tokens))
        }) && transition.resets.iter().all(|arc| {
            self.store.layout().fields()[arc.place as usize].set(&mut self.packed, arc.weight)
        });
        let target = if fits {
            self.store.intern(&self.packed)
        } else {
            let mut values = self.store.values(state);
            transition.fire(&mut values).map_err(|place| compiled.net.overflow(place))?;
            self.intern(&values)
        };
        self.edges[edge as usize].target = target;
        Ok(target)
    }

    pub fn holds(&mut self, atom: AtomId, state: u32) -> bool {
        let Some(compiled) = &self.compiled else {
            self.unpack(state);
            self.meter += 50;
            return self.semantics.holds(atom, &self.unpacked.1);
        };
        let (marking, transitions) = (self.marking(state), compiled.net.transitions());
        let (holds, size) = match &compiled.propositions[atom.index()] {
            Proposition::AtLeastZero(sum) => (marking.value(sum) >= 0, sum.terms.len()),
            Proposition::Zero(sum) => (marking.value(sum) == 0, sum.terms.len()),
            Proposition::NotZero(sum) => (marking.value(sum) != 0, sum.terms.len()),
            Proposition::Fireable(some) => {
                let first = some.iter().position(|&t| marking.enables(&transitions[t as usize]));
                (first.is_some(), 2 * first.unwrap_or(some.len()))
            }
            Proposition::Deadlock => {
                let first = transitions.iter().position(|transition| marking.enables(transition));
                (first.is_none(), 2 * first.unwrap_or(transitions.len()))
            }
        };
        self.meter += 8 + 2 * size as u64;
        holds
    }
}
