//! The fixpoints of CTL within a *universe*: a set of states that no step leaves.
//!
//! What holds in a universe is true of the model, whichever universe it is. So the facts from the
//! reachable states, from a larger set and from what follows one state all add up.

use certl_logic::{Nnf, NodeId};
use certl_model::Question;
use certl_model::intervals::{Built, Halt, Set};
use rustc_hash::FxHashMap;

use super::knowledge::{Knowledge, Reason};
use super::space::Space;

/// Garbage is collected once the diagrams have so many branches more than twice those that were live.
const GARBAGE: usize = 1 << 22;

pub struct Solver<'a> {
    pub space: Space<'a>,
    pub knowledge: Knowledge<'a>,
    /// By `AU` and universe: the iterates so far of a fixpoint that has been cut short.
    chains: FxHashMap<(NodeId, Set), Vec<Set>>,
    /// The size of the diagrams at which to collect garbage.
    ceiling: usize,
    /// Whether the harder operand of a connective comes first, in case the guess is wrong.
    pub is_contrary: bool,
}

impl<'a> Solver<'a> {
    pub fn new(question: &'a Question, space: Space<'a>) -> Self {
        let knowledge = Knowledge::new(question.normal());
        Solver {
            space,
            knowledge,
            chains: FxHashMap::default(),
            ceiling: GARBAGE,
            is_contrary: false,
        }
    }

    pub fn known(&mut self, formula: NodeId, set: Set) -> Built {
        self.knowledge.among(&mut self.space, formula, set)
    }

    pub fn open(&mut self, formula: NodeId, set: Set) -> Built {
        self.knowledge.open(&mut self.space, formula, set)
    }

    pub fn learn(&mut self, formula: NodeId, states: Set, reason: Reason) -> Result<(), Halt> {
        self.knowledge.learn(&mut self.space, formula, states, reason)
    }

    /// The operands of a connective, in the order in which to work on them.
    pub fn order(&self, a: NodeId, b: NodeId) -> (NodeId, NodeId) {
        let (easy, hard) = self.knowledge.costs.order(a, b);
        let is_swapped = self.is_contrary && !self.knowledge.costs.is_propositional(easy);
        if is_swapped { (hard, easy) } else { (easy, hard) }
    }

    /// Whether a goal holds in all initial states, if what is known settles that.
    pub fn verdict(&mut self, goal: NodeId) -> Result<Option<bool>, Halt> {
        let initial = self.space.system.initial;
        if !self.known(!goal, initial)?.is_empty() {
            return Ok(Some(false));
        }
        Ok((self.known(goal, initial)? == initial).then_some(true))
    }

    /// Makes each state of `wanted`, a part of the universe, known for a formula or its negation.
    pub fn settle(&mut self, formula: NodeId, wanted: Set, universe: Set) -> Result<(), Halt> {
        let open = self.open(formula, wanted)?;
        if open.is_empty() {
            return Ok(());
        }
        match self.knowledge.normal.node(formula) {
            Nnf::And(a, b) => {
                let (first, second) = self.order(a, b);
                self.settle(first, open, universe)?;
                let with_first = self.known(first, open)?;
                self.settle(second, with_first, universe)
            }
            Nnf::EX(a) => {
                let next =
                    if wanted == universe { universe } else { self.space.successors(open)? };
                let from = if wanted == universe { universe } else { open };
                self.settle(a, next, universe)?;
                let goal = self.known(a, next)?;
                let able = self.space.system.any_step(from, goal)?;
                let unable = self.space.without(from, able)?;
                self.learn(formula, able, Reason::Direct)?;
                self.learn(!formula, unable, Reason::Direct)
            }
            Nnf::EU(a, b) | Nnf::AU(a, b) => {
                if wanted != universe && self.settle_at_once(formula, (a, b), open, universe)? {
                    return Ok(());
                }
                self.until(formula, (a, b), open, universe)
            }
            Nnf::Or(..) | Nnf::AX(_) | Nnf::AR(..) | Nnf::ER(..) => {
                self.settle(!formula, wanted, universe)
            }
            _ => unreachable!("this engine takes up no goal with a path formula"),
        }
    }

    /// Whether the operands settle an until in these states, with no step.
    fn settle_at_once(
        &mut self,
        until: NodeId,
        (a, b): (NodeId, NodeId),
        open: Set,
        universe: Set,
    ) -> Result<bool, Halt> {
        self.settle(b, open, universe)?;
        let there = self.known(b, open)?;
        let others = self.space.without(open, there)?;
        let stuck = self.known(!a, others)?;
        if stuck != others {
            return Ok(false);
        }
        self.learn(until, there, Reason::Chain(vec![(there, None)]))?;
        self.learn(!until, stuck, Reason::Direct)?;
        Ok(true)
    }

    fn until(
        &mut self,
        until: NodeId,
        (a, b): (NodeId, NodeId),
        open: Set,
        universe: Set,
    ) -> Result<(), Halt> {
        self.settle(b, universe, universe)?;
        let start = self.known(b, universe)?;
        let mut within = start;
        if !start.is_empty() && start != universe {
            self.settle(a, universe, universe)?;
            let holding = self.known(a, universe)?;
            within = self.space.or(holding, start)?;
        }
        let reached = match self.knowledge.normal.node(until) {
            Nnf::EU(..) => {
                let (reached, plan) = self.space.reaching(within, start)?;
                self.learn(until, reached, Reason::Planned { start, within, plan })?;
                reached
            }
            _ => match self.inevitable(until, (within, start), open, universe)? {
                Some(reached) => reached,
                None => return Ok(()),
            },
        };
        let others = self.space.without(universe, reached)?;
        self.learn(!until, others, Reason::Direct)
    }

    /// The states of `within` from which every path leads into `start`, breadth first. `None` if it
    /// has stopped early, since all of `open` is among them.
    fn inevitable(
        &mut self,
        until: NodeId,
        (within, start): (Set, Set),
        open: Set,
        universe: Set,
    ) -> Result<Option<Set>, Halt> {
        let key = (until, universe);
        let candidates = self.space.without(within, start)?;
        let candidates = self.space.system.live(candidates)?;
        let mut reached =
            *self.chains.entry(key).or_insert_with(|| vec![start]).last().unwrap_or(&start);
        let is_complete = loop {
            if self.space.without(open, reached)?.is_empty() && reached != universe {
                break false;
            }
            let outside = self.space.without(universe, reached)?;
            let remaining = self.space.and(candidates, outside)?;
            let escaping = self.space.system.any_step(remaining, outside)?;
            if escaping == remaining {
                break true;
            }
            let new = self.space.without(remaining, escaping)?;
            reached = self.space.or(reached, new)?;
            self.chains.entry(key).or_default().push(reached);
            if self.is_cluttered() {
                // Garbage is collected between attempts, and the next one goes on from here.
                return Err(Halt::Refused);
            }
        };
        let links = self.chains[&key].iter().map(|&states| (states, None)).collect();
        self.learn(until, reached, Reason::Chain(links))?;
        Ok(is_complete.then_some(reached))
    }

    pub fn is_cluttered(&self) -> bool {
        self.space.system.diagrams.size() > self.ceiling
    }

    /// Frees all that is not known, not in `roots`, and not in a fixpoint within one of these.
    pub fn collect_garbage(&mut self, mut roots: Vec<Set>, reachable: Option<Set>) {
        self.chains.retain(|(_, universe), _| roots.contains(universe));
        roots.extend(self.chains.values().flatten());
        roots.extend(self.knowledge.shed(reachable));
        self.space.keep_only(roots);
        self.ceiling = 2 * self.space.system.diagrams.size() + GARBAGE;
    }
}
