//! Explores a model through its reference semantics, for models with no tuned successor code.

use std::sync::OnceLock;

use certl_certificate::explicit::Layout;
use certl_model::{Semantics, Steps};

use super::space::{Atoms, Space};
use crate::adjacency::Adjacency;
use crate::listing;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::store::Store;
use crate::workers::Workers;

pub(crate) struct Explorer<'a> {
    semantics: Box<dyn Semantics + 'a>,
    store: Store,
    initial: Vec<u32>,
    /// The rows of the states that are expanded so far.
    edges: Adjacency,
    fair: Vec<u64>,
}

impl<'a> Explorer<'a> {
    pub fn new(semantics: Box<dyn Semantics + 'a>, budget: &Budget) -> Result<Self, Stop> {
        let mut store = Store::new(Layout::fitting(&semantics.bounds()));
        let initial = listing::initial(&*semantics, budget)?
            .iter()
            .map(|values| store.intern_values(values))
            .collect();
        let edges = Adjacency { starts: vec![0], targets: Vec::new() };
        Ok(Explorer { semantics, store, initial, edges, fair: Vec::new() })
    }

    pub fn size(&self) -> (usize, usize) {
        (self.store.len(), 2 * self.store.bytes() + 32 * self.fair.len())
    }

    pub fn advance(&mut self, mut fuel: u64, budget: &Budget) -> Result<(), Stop> {
        let mut steps = Steps::default();
        while self.edges.states() < self.store.len() {
            budget.check(self.size().1)?;
            if fuel == 0 {
                return Err(Stop::Fuel);
            }
            let values = self.store.values(self.edges.states() as u32);
            let work = listing::steps(&*self.semantics, &values, &mut steps, budget)?;
            // The caller reports the fuel, and one state may take far more.
            budget.spend(work.saturating_sub(fuel))?;
            fuel = fuel.saturating_sub(work);
            let target = |step: certl_model::Step| {
                (self.store.intern_values(&step.apply(&values)), step.fair)
            };
            let mut row: Vec<(u32, u64)> = steps.iter().map(target).collect();
            row.sort_unstable();
            // Parallel edges act as one that meets what either does.
            for parallel in row.chunk_by(|a, b| a.0 == b.0) {
                self.edges.targets.push(parallel[0].0);
                self.fair.push(parallel.iter().fold(0, |fair, edge| fair | edge.1));
            }
            self.edges.starts.push(u32::try_from(self.fair.len()).map_err(|_| Stop::Memory)?);
        }
        Ok(())
    }

    pub fn finish(self, workers: &Workers) -> Space<'a> {
        let store = &self.store;
        let mut order: Vec<_> = (0..store.len() as u32).map(|s| (store.packed(s), s)).collect();
        workers.sort(&mut order);
        let mut position = vec![0; order.len()];
        (0..).zip(&order).for_each(|(at, &(_, state))| position[state as usize] = at);
        let (mut forward, mut fair) =
            (Adjacency { starts: vec![0], targets: Vec::new() }, Vec::new());
        for &(_, state) in &order {
            forward
                .targets
                .extend(self.edges.row(state).iter().map(|&next| position[next as usize]));
            forward.starts.push(forward.targets.len() as u32);
            fair.extend_from_slice(&self.fair[self.edges.range(state)]);
        }
        Space {
            layout: store.layout().clone(),
            words: order.iter().flat_map(|(packed, _)| packed.iter().copied()).collect(),
            initial: self.initial.iter().map(|&state| position[state as usize]).collect(),
            forward,
            backward: OnceLock::new(),
            fair,
            atoms: Atoms::Program(self.semantics),
        }
    }
}
