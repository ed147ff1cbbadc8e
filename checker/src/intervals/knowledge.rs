//! What is known of each formula: sets of states that satisfy it, each with its reason.

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::intervals::{Built, Halt, Set};
use rustc_hash::FxHashMap;

use super::space::Space;
use crate::cost::Costs;

/// Why the states of a fact satisfy its formula.
#[derive(Clone)]
pub enum Reason {
    /// The rule of `EX`, `AX`, `ER` or `AR` holds of the set as it is.
    Direct,
    /// The links of an until's chain, each with the event that leads down from it, if one does.
    Chain(Vec<(Set, Option<u32>)>),
    /// A plan reaches them from `start`.
    Planned { start: Set, within: Set, plan: u32 },
}

#[derive(Clone)]
pub struct Fact {
    pub states: Set,
    pub reason: Reason,
}

impl Fact {
    /// The sets that it speaks of.
    pub fn sets(&self) -> Vec<Set> {
        let mut sets = vec![self.states];
        match &self.reason {
            Reason::Direct => {}
            Reason::Chain(links) => sets.extend(links.iter().map(|link| link.0)),
            Reason::Planned { start, within, .. } => sets.extend([start, within]),
        }
        sets
    }
}

pub struct Knowledge<'a> {
    pub normal: &'a Normal,
    pub costs: Costs,
    /// By temporal formula: its facts, and the union of their states.
    facts: Vec<Vec<Fact>>,
    unions: Vec<Set>,
    /// By formula and set, the results of [`Knowledge::among`]: those that are final since the
    /// formula is propositional, and those that hold until the next fact.
    lasting: FxHashMap<(NodeId, Set), Set>,
    passing: FxHashMap<(NodeId, Set), Set>,
}

impl<'a> Knowledge<'a> {
    pub fn new(normal: &'a Normal) -> Self {
        Knowledge {
            normal,
            costs: Costs::new(normal),
            facts: vec![Vec::new(); normal.nodes().len()],
            unions: vec![Set::EMPTY; normal.nodes().len()],
            lasting: FxHashMap::default(),
            passing: FxHashMap::default(),
        }
    }

    pub fn facts(&self, formula: NodeId) -> &[Fact] {
        &self.facts[formula.index()]
    }

    /// Adds a fact, unless it says nothing new.
    pub fn learn(
        &mut self,
        space: &mut Space,
        formula: NodeId,
        states: Set,
        reason: Reason,
    ) -> Result<(), Halt> {
        let before = self.unions[formula.index()];
        let union = space.or(before, states)?;
        if union != before {
            if union == states {
                self.facts[formula.index()].clear();
            }
            self.facts[formula.index()].push(Fact { states, reason });
            self.unions[formula.index()] = union;
            self.passing.clear();
        }
        Ok(())
    }

    /// The states of a set that are known to satisfy a formula.
    pub fn among(&mut self, space: &mut Space, formula: NodeId, set: Set) -> Built {
        if set.is_empty() || formula == NodeId::TRUE {
            return Ok(set);
        }
        let is_lasting = self.costs.is_propositional(formula);
        let table = if is_lasting { &self.lasting } else { &self.passing };
        if let Some(&known) = table.get(&(formula, set)) {
            return Ok(known);
        }
        space.system.diagrams.spend(4)?;
        let known = match self.normal.node(formula) {
            Nnf::Atom(atom) => space.system.satisfying(atom, set)?,
            Nnf::NotAtom(_) | Nnf::Or(..) if is_lasting => {
                let others = self.among(space, !formula, set)?;
                space.without(set, others)?
            }
            Nnf::And(a, b) => {
                let (first, second) = self.costs.order(a, b);
                let with_first = self.among(space, first, set)?;
                self.among(space, second, with_first)?
            }
            Nnf::Or(a, b) => {
                let (first, second) = self.costs.order(a, b);
                let with_first = self.among(space, first, set)?;
                let others = space.without(set, with_first)?;
                let with_second = self.among(space, second, others)?;
                space.or(with_first, with_second)?
            }
            _ => return space.and(set, self.unions[formula.index()]),
        };
        let table = if is_lasting { &mut self.lasting } else { &mut self.passing };
        table.insert((formula, set), known);
        Ok(known)
    }

    /// The states of a set of which it is not known whether they satisfy a formula.
    pub fn open(&mut self, space: &mut Space, formula: NodeId, set: Set) -> Built {
        if self.costs.is_propositional(formula) {
            return Ok(Set::EMPTY);
        }
        let satisfying = self.among(space, formula, set)?;
        let others = space.without(set, satisfying)?;
        let violating = self.among(space, !formula, others)?;
        space.without(others, violating)
    }

    /// Forgets what can be worked out again, but for `kept`, and gives the sets that remain.
    pub fn shed(&mut self, kept: Option<Set>) -> Vec<Set> {
        self.passing = FxHashMap::default();
        self.lasting.retain(|&(_, set), _| Some(set) == kept);
        let mut sets: Vec<Set> = self.unions.iter().chain(self.lasting.values()).copied().collect();
        sets.extend(self.facts.iter().flatten().flat_map(Fact::sets));
        sets
    }
}
