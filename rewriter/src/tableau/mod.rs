//! The decision procedure: a tableau that is built on the fly and learns from each failure.
//!
//! A *demand* is a set of formulas that some state must satisfy. The [`solver`] expands a demand
//! into one such state, whose next-step formulas give the demands on its successors. A demand that
//! cannot be met is cut down to a core, and a lemma keeps every later expansion from asking for
//! that core of a successor. [`eventuality`] finds a finite way to fulfil an until, or a region
//! that it can never leave. The [`graph`] holds the expansions chosen so far, and is a model once
//! it is closed; the [`log`] holds the lemmas, and is a refutation once the first demand fails.

mod agenda;
mod closure;
mod eventuality;
mod graph;
mod log;
mod solver;

use certl_certificate::equivalence::Refutation;
use certl_logic::{NodeId, Normal};

pub(crate) use closure::Time;

use crate::limits::{Budget, GaveUp};
use crate::structure::Structure;
use agenda::Expansion;
use closure::Closure;
use graph::{Graph, PlaceId};
use log::{EntryId, Reason};
use solver::{Core, Solver};

/// Whether some state satisfies a set of formulas.
pub(crate) enum Decision {
    /// This structure does, provided that no formula is outside the chosen kind of [`Time`].
    Model(Structure),
    Refuted(Refutation),
}

/// Decides whether `facts` can all be true together. Formulas of the other kind of time count as
/// atoms, which keeps a refutation sound.
pub(crate) fn decide(
    normal: &Normal,
    facts: &[NodeId],
    time: Time,
    budget: Budget,
) -> Result<Decision, GaveUp> {
    let closure = Closure::new(normal.clone(), facts, time);
    let mut search = Search { solver: Solver::new(&closure, budget), graph: Graph::default() };
    let root = search.graph.place(&closure, closure.demand(facts.iter().copied()), None);
    loop {
        let failures = search.graph.failures();
        search.explore(root)?;
        if let Some(lemma) = search.graph.failure(root) {
            return Ok(Decision::Refuted(search.solver.log.refutation(&closure, lemma)));
        }
        // A failure may have undone a place that the walk had already left.
        if search.graph.failures() == failures {
            return Ok(Decision::Model(search.graph.structure(root)));
        }
    }
}

struct Search<'a> {
    solver: Solver<'a>,
    graph: Graph,
}

impl Search<'_> {
    /// Walks depth first, and gives each place on the way a plan or a failure.
    fn explore(&mut self, root: PlaceId) -> Result<(), GaveUp> {
        self.graph.forget_visits();
        self.graph.visit(root);
        let mut stack = vec![root];
        while let Some(&place) = stack.last() {
            if self.graph.failure(place).is_some() {
                stack.pop();
            } else if !self.graph.has_plan(place) {
                self.solver.other_bytes = self.graph.bytes();
                self.plan(place)?;
            } else if let Some(next) = self.graph.visit_successor(place) {
                stack.push(next);
            } else {
                stack.pop();
            }
        }
        Ok(())
    }

    fn plan(&mut self, place: PlaceId) -> Result<(), GaveUp> {
        match (self.solver.solve(&self.graph.demand(place))?, self.graph.focus(place)) {
            (Err(core), _) => self.fail(place, core),
            (Ok(expansion), Some(until)) if !expansion.fulfils(self.solver.closure, until) => {
                self.fulfil(place, until)
            }
            (Ok(expansion), _) => {
                let plan = self.graph.plan(self.solver.closure, place, expansion);
                self.graph.adopt(place, plan);
                Ok(())
            }
        }
    }

    /// Learns that no state meets the demand of `place`.
    fn fail(&mut self, place: PlaceId, mut core: Core) -> Result<(), GaveUp> {
        for formula in self.solver.closure.transient(&core.formulas) {
            if let Some(smaller) = without(&core.formulas, formula)
                && let Err(smaller) = self.solver.solve(&smaller)?
            {
                core = smaller;
            }
        }
        self.forbid(&core.formulas, core.lemma);
        self.graph.fail(place, core.lemma);
        Ok(())
    }

    /// Keeps expansions from demanding all of `core`, which `lemma` denies, of a successor.
    fn forbid(&mut self, core: &[NodeId], lemma: EntryId) {
        for clause in self.solver.closure.avoidances(core, true) {
            self.solver.add(clause, Reason::Successor(lemma));
        }
    }

    fn expand(&mut self, parts: &[&[NodeId]]) -> Result<Result<Expansion, Core>, GaveUp> {
        self.solver.solve(&parts.concat())
    }
}

/// The formulas but one, if it is among them.
fn without(formulas: &[NodeId], dropped: NodeId) -> Option<Vec<NodeId>> {
    formulas
        .contains(&dropped)
        .then(|| formulas.iter().copied().filter(|&f| f != dropped).collect())
}
