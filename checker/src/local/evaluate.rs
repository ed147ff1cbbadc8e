//! The value of a formula at a state, with the searches for untils left to their own modules.

use certl_logic::{Nnf, NodeId};

use super::memo::Cell;
use super::{Answer, Local};
use crate::options::Stop;
use crate::product::{Ground, Product};

/// The work, in about nanoseconds, of evaluating a connective and of expanding a node of a product.
const CONNECTIVE_WORK: u64 = 4;
const PRODUCT_NODE_WORK: u64 = 100;

impl Local<'_> {
    /// What is known without a search.
    #[inline]
    pub(super) fn recall(&mut self, formula: NodeId, state: u32) -> Option<bool> {
        if self.costs.is_propositional(formula) {
            return Some(self.propositional(formula, state));
        }
        match self.memo.get(formula, state) {
            Cell::Known(holds, _) => Some(holds),
            _ => self.prover.constant(formula),
        }
    }

    /// The value of a formula with no temporal operator. The memo keeps the last state that each pair
    /// of formulas was asked about, so a shared subformula is evaluated once.
    fn propositional(&mut self, formula: NodeId, state: u32) -> bool {
        // The memo has the value of the pair's first formula, and the second is its negation.
        let is_negation = formula.index() % 2 == 1;
        let (last, value) = self.memo.last[formula.index() / 2];
        if last == state {
            return value != is_negation;
        }
        self.graph.meter += CONNECTIVE_WORK;
        let holds = match self.normal.node(formula) {
            Nnf::Atom(atom) => self.graph.holds(atom, state),
            Nnf::NotAtom(atom) => !self.graph.holds(atom, state),
            Nnf::And(a, b) => self.propositional(a, state) && self.propositional(b, state),
            Nnf::Or(a, b) => self.propositional(a, state) || self.propositional(b, state),
            node => node == Nnf::True,
        };
        self.memo.last[formula.index() / 2] = (state, holds != is_negation);
        self.memo.see(formula, holds);
        holds
    }

    /// Settles a formula at a state, within the work that is left.
    pub(super) fn evaluate(&mut self, formula: NodeId, state: u32) -> Answer {
        if let Some(holds) = self.recall(formula, state) {
            return Ok(Some(holds));
        }
        if !self.step(0)? {
            return Ok(None);
        }
        let answer = match self.normal.node(formula) {
            Nnf::Or(a, b) => self.either(a, b, state)?,
            Nnf::EX(a) => self.some_successor(a, state)?,
            Nnf::E(path) => self.some_path(formula, path, state)?,
            Nnf::EU(a, b) => return self.reach(formula, a, b, state),
            Nnf::AU(a, b) => return self.sustain(formula, a, b, state),
            _ => return Ok(self.evaluate(!formula, state)?.map(|holds| !holds)),
        };
        if let Some(holds) = answer {
            self.memo.set(formula, state, Cell::Known(holds, 0));
        }
        Ok(answer)
    }

    /// An operand of a search, which may take only a part of the search's work.
    #[inline]
    pub(super) fn operand(&mut self, formula: NodeId, state: u32, is_start: bool) -> Answer {
        if let Some(holds) = self.recall(formula, state) {
            return Ok(Some(holds));
        }
        let share = self.strategy.share(self.remaining(), is_start);
        self.within(share, |local| local.evaluate(formula, state))
    }

    /// A disjunction. Unless the second operand is known to fail, half of the work is kept for it.
    fn either(&mut self, a: NodeId, b: NodeId, state: u32) -> Answer {
        let (first, second) = self.costs.order(a, b);
        let share = match (self.recall(first, state), self.recall(second, state)) {
            (Some(true), _) | (_, Some(true)) => return Ok(Some(true)),
            (_, Some(false)) => u64::MAX,
            _ => self.remaining() / 2,
        };
        let first = self.within(share, |local| local.evaluate(first, state))?;
        if first == Some(true) {
            return Ok(first);
        }
        let second = self.evaluate(second, state)?;
        Ok(if second == Some(false) { first } else { second })
    }

    /// `EX`, from a random successor on. Each gets a part of the work that is left.
    fn some_successor(&mut self, operand: NodeId, state: u32) -> Answer {
        let edges = self.graph.edges(state)?;
        let (count, first) = (edges.len(), self.strategy.random.below(edges.len()));
        let mut answer = Some(false);
        for index in 0..count {
            let next = self.graph.target(state, edges.start + ((first + index) % count) as u32)?;
            let share = self.remaining() / self.strategy.split(count - index);
            match self.within(share, |local| local.evaluate(operand, next))? {
                Some(true) => return Ok(Some(true)),
                Some(false) => {}
                None => answer = None,
            }
        }
        Ok(answer)
    }

    fn some_path(&mut self, formula: NodeId, path: NodeId, state: u32) -> Answer {
        let mut product = match self.products.remove(&formula) {
            Some(product) => product,
            None => Product::new(self.question, path, self.graph.constraints(), true)?,
        };
        let outcome = product.solve(state, self);
        self.products.insert(formula, product);
        outcome.map(Some).or_else(|stop| if stop == Stop::Fuel { Ok(None) } else { Err(stop) })
    }

    /// Tries to refute an until at a state by a lemma with that origin.
    pub(super) fn refute(&mut self, until: NodeId, state: u32, fuel: u64) -> Result<bool, Stop> {
        if self.graph.compiled.is_none() {
            return Ok(false);
        }
        let origin = self.graph.store.values(state);
        let (refutation, work) = self.prover.refute_from(until, &origin, fuel, &self.budget)?;
        // The prover has reported this work itself.
        self.graph.meter += work;
        self.reported += work;
        let Some(refutation) = refutation else { return Ok(false) };
        self.anchored.insert((!until, state), refutation);
        self.memo.set(until, state, Cell::Known(false, 0));
        Ok(true)
    }
}

impl Ground for Local<'_> {
    fn successors(&mut self, state: u32, out: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        out.clear();
        for edge in self.graph.edges(state)? {
            out.push((self.graph.target(state, edge)?, self.graph.fair(edge)));
        }
        Ok(())
    }

    fn successors_towards(
        &mut self,
        state: u32,
        wanted: &[NodeId],
        out: &mut Vec<(u32, u64)>,
    ) -> Result<(), Stop> {
        let mut pending = Vec::new();
        self.schedule(state, wanted, &mut pending)?;
        out.clear();
        for (_, edge) in pending.into_iter().rev() {
            out.push((self.graph.target(state, edge)?, self.graph.fair(edge)));
        }
        Ok(())
    }

    fn is_contrary(&mut self) -> bool {
        self.strategy.hesitates()
    }

    fn holds(&mut self, formula: NodeId, state: u32) -> Result<bool, Stop> {
        self.evaluate(formula, state)?.ok_or(Stop::Fuel)
    }

    fn proceed(&mut self, bytes: usize) -> Result<(), Stop> {
        self.graph.meter += PRODUCT_NODE_WORK;
        if self.step(bytes)? { Ok(()) } else { Err(Stop::Fuel) }
    }
}
