//! The local engine: settles a formula at a state by searching from there, and only as far as the
//! answer needs.
//!
//! Each search has a share of work. When that is spent its answer is "unknown", and the search
//! around it goes on without that answer, so one hard subformula blocks nothing. Each attempt has
//! more work and another search order. States, edges and answers are kept for all attempts and goals.

mod evaluate;
mod graph;
mod guide;
mod memo;
mod proof;
mod reach;
mod scout;
mod search;
mod strategy;
mod sustain;

use std::collections::HashMap;

use certl_certificate::Proof;
use certl_logic::{NodeId, Normal};
use certl_model::Question;

use crate::cost::Costs;
use crate::lemma::{Prover, Refutation};
use crate::options::Stop;
use crate::product::Product;
use crate::schedule::Budget;
use graph::Graph;
use memo::Memo;
use scout::Scout;
pub(crate) use search::search;
use strategy::Strategy;

/// The work, in about nanoseconds, of starting an attempt and of one step of a search.
const ATTEMPT_WORK: u64 = 5000;
const STEP_WORK: u64 = 20;

/// The work between two reports to the scheduler.
const REPORT_STRIDE: u64 = 200_000;

/// The evaluation recurses on formulas. Those that nest deeper than this get a stack of their own,
/// with so many bytes for each level.
const SHALLOW: usize = 100;
const FRAME: usize = 4096;

/// Whether a formula holds at a state; `None` if the share of work was too small to tell.
type Answer = Result<Option<bool>, Stop>;

pub(crate) struct Local<'a> {
    question: &'a Question,
    normal: &'a Normal,
    costs: Costs,
    /// The deepest nesting of formulas, which the evaluation recurses on.
    height: usize,
    graph: Graph<'a>,
    memo: Memo,
    products: HashMap<NodeId, Product<'a>>,
    prover: Prover<'a>,
    /// Made when a walk first needs it.
    scout: Option<Scout<'a>>,
    /// Releases that hold at a state by a lemma with that origin.
    anchored: HashMap<(NodeId, u32), Refutation>,
    strategy: Strategy,
    budget: Budget,
    /// The reading of the graph's meter at which the innermost search must give up.
    limit: u64,
    /// The reading that the scheduler was last told of.
    reported: u64,
}

impl<'a> Local<'a> {
    pub fn new(question: &'a Question, budget: Budget) -> Result<Self, Stop> {
        let normal = question.normal();
        let mut heights: Vec<usize> = Vec::new();
        for node in normal.nodes() {
            heights.push(1 + node.operands().map(|a| heights[a.index()]).max().unwrap_or(0));
        }
        Ok(Local {
            question,
            normal,
            costs: Costs::new(normal),
            height: heights.into_iter().max().unwrap_or(0),
            graph: Graph::new(question, &budget)?,
            memo: Memo::new(normal),
            products: HashMap::new(),
            prover: Prover::new(question),
            scout: None,
            anchored: HashMap::new(),
            strategy: Strategy::new(0),
            budget,
            limit: 0,
            reported: 0,
        })
    }

    pub fn states(&self) -> usize {
        self.graph.len()
    }

    pub fn bytes(&self) -> usize {
        self.graph.bytes()
            + self.memo.bytes()
            + self.products.values().map(Product::bytes).sum::<usize>()
    }

    /// Forgets all states.
    pub fn clear(&mut self) {
        self.graph.clear();
        self.memo.clear();
        self.products.clear();
        self.anchored.clear();
    }

    /// Tries to settle a goal with so much work. `Stop::Fuel` means that more may help.
    pub fn attempt(&mut self, goal: NodeId, round: u64, fuel: u64) -> Result<Proof, Stop> {
        self.strategy = Strategy::new(round);
        if self.height <= SHALLOW {
            return self.settle(goal, fuel);
        }
        let builder =
            std::thread::Builder::new().stack_size((SHALLOW + self.height) * FRAME + (1 << 20));
        std::thread::scope(|scope| {
            let thread = builder
                .spawn_scoped(scope, || self.settle(goal, fuel))
                .map_err(|_| Stop::Memory)?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn settle(&mut self, goal: NodeId, fuel: u64) -> Result<Proof, Stop> {
        self.graph.meter += ATTEMPT_WORK;
        self.report(0)?;
        let memo = &self.memo;
        self.prover
            .find_constants(goal, fuel / 4, &self.budget, |formula| memo.was_seen(formula))?;
        self.limit = self.graph.meter.saturating_add(fuel);
        let initial = self.graph.initial.clone();
        self.graph.meter += STEP_WORK * initial.len() as u64;
        let mut is_open = false;
        for (index, &state) in initial.iter().enumerate() {
            let share = if index + 1 == initial.len() { u64::MAX } else { self.remaining() / 2 };
            match self.within(share, |local| local.evaluate(goal, state))? {
                Some(false) => return self.prove(goal, false, &[state]),
                Some(true) => {}
                None => is_open = true,
            }
        }
        if is_open { Err(Stop::Fuel) } else { self.prove(goal, true, &initial) }
    }

    fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.graph.meter)
    }

    /// Runs a search with at most so much of the remaining work.
    #[inline]
    fn within<T>(&mut self, share: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.limit;
        self.limit = outer.min(self.graph.meter.saturating_add(share));
        let result = search(self);
        self.limit = outer;
        result
    }

    /// Counts a step of a search, and says whether work is left. `extra` is the search's own bytes.
    #[inline]
    fn step(&mut self, extra: usize) -> Result<bool, Stop> {
        self.graph.meter += STEP_WORK;
        if self.graph.meter >= self.reported + REPORT_STRIDE {
            self.report(extra)?;
        }
        Ok(self.graph.meter < self.limit)
    }

    /// Tells the scheduler of the work and the memory so far.
    #[cold]
    fn report(&mut self, extra: usize) -> Result<(), Stop> {
        let before = std::mem::replace(&mut self.reported, self.graph.meter);
        self.budget.check(self.bytes() + extra)?;
        self.budget.spend(self.graph.meter - before)
    }
}
