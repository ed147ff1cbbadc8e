//! Records why each clause is true, and writes the needed ones out as a refutation.

use std::rc::Rc;

use certl_certificate::equivalence::{Inference, Lemma, LemmaId, Refutation};
use certl_logic::{Nnf, NodeId, Normal};
use rustc_hash::FxHashMap;

use super::closure::Closure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct EntryId(u32);

/// Formulas under which an until cannot be fulfilled soon.
#[derive(Clone, Debug)]
pub(super) struct Trap {
    pub formulas: Rc<[NodeId]>,
    /// Under them the until's goal is false.
    pub unmet: EntryId,
    /// Under them an heir is in some trap.
    pub closed: EntryId,
}

impl Trap {
    pub fn covers(&self, formulas: &[NodeId]) -> bool {
        // Both lists are in the order of demands, with the formulas that tell most at the end.
        let mut rest = formulas.iter().rev();
        self.formulas.iter().rev().all(|formula| rest.any(|other| other == formula))
    }
}

pub(super) enum Reason {
    Unfolding(NodeId),
    Resolution(Box<[EntryId]>),
    Successor(EntryId),
    /// A switch is off, or no heir has all these formulas. If the attempt ends in a region, "off" is read
    /// as "an heir is in the region", and the clause is then true.
    Avoidance(Rc<[NodeId]>),
    /// This trap is part of the attempt's region.
    Elimination(Rc<[NodeId]>),
}

struct Entry {
    clause: Box<[NodeId]>,
    reason: Reason,
    attempt: u32,
}

#[derive(Default)]
pub(super) struct Log {
    entries: Vec<Entry>,
    /// The number of the current attempt to fulfil an until.
    attempt: u32,
    /// The until and its traps, for each attempt that ended in a region.
    regions: FxHashMap<u32, (NodeId, Vec<Trap>)>,
    bytes: usize,
}

impl Log {
    pub fn record(&mut self, clause: &[NodeId], reason: Reason) -> EntryId {
        let premises = if let Reason::Resolution(premises) = &reason { premises.len() } else { 0 };
        // The solver may hold a copy of the clause, and the refutation another.
        self.bytes += 3 * (size_of::<Entry>() + size_of_val(clause)) + 8 * premises;
        self.entries.push(Entry { clause: clause.into(), reason, attempt: self.attempt });
        EntryId(self.entries.len() as u32 - 1)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn begin_attempt(&mut self) {
        self.attempt += 1;
    }

    pub fn end_attempt(&mut self, until: NodeId, region: Vec<Trap>) {
        self.regions.insert(self.attempt, (until, region));
    }

    /// The lemmas that `last` rests on, and then `last`.
    pub fn refutation(&self, closure: &Closure, last: EntryId) -> Refutation {
        let mut writer = Writer {
            log: self,
            normal: closure.normal.clone(),
            lemmas: Vec::new(),
            written: vec![None; self.entries.len()],
            regions: FxHashMap::default(),
        };
        for (index, _) in self.needed(last).into_iter().enumerate().filter(|&(_, needed)| needed) {
            writer.written[index] = Some(writer.entry(&self.entries[index], closure.size()));
        }
        Refutation {
            atoms: writer.normal.atoms().iter().map(|atom| atom.text().into()).collect(),
            formulas: writer.normal.nodes().iter().copied().step_by(2).collect(),
            lemmas: writer.lemmas,
        }
    }

    fn needed(&self, last: EntryId) -> Vec<bool> {
        let mut needed = vec![false; self.entries.len()];
        let mut stack = vec![last];
        while let Some(EntryId(index)) = stack.pop() {
            let entry = &self.entries[index as usize];
            match &entry.reason {
                _ if std::mem::replace(&mut needed[index as usize], true) => {}
                Reason::Resolution(premises) => stack.extend(premises),
                Reason::Successor(premise) => stack.push(*premise),
                Reason::Elimination(_) => {
                    let traps = &self.regions[&entry.attempt].1;
                    stack.extend(traps.iter().flat_map(|trap| [trap.unmet, trap.closed]));
                }
                Reason::Unfolding(_) | Reason::Avoidance(_) => {}
            }
        }
        needed
    }
}

/// A region as a formula: the disjunction of its traps' conjunctions.
struct Region {
    formula: NodeId,
    /// An heir is in the region.
    stays: NodeId,
    /// Each trap's conjunction, with the lemma that the trap is in the region.
    members: Vec<(NodeId, LemmaId)>,
    /// The lemma that the until is false in the region, once it is written.
    elimination: Option<LemmaId>,
}

struct Writer<'a> {
    log: &'a Log,
    normal: Normal,
    lemmas: Vec<Lemma>,
    written: Vec<Option<LemmaId>>,
    regions: FxHashMap<u32, Region>,
}

impl Writer<'_> {
    fn write(&mut self, clause: Vec<NodeId>, inference: Inference) -> LemmaId {
        self.lemmas.push(Lemma { clause, inference });
        LemmaId(self.lemmas.len() as u32 - 1)
    }

    fn lemma(&self, entry: EntryId) -> LemmaId {
        self.written[entry.0 as usize].expect("a premise comes before its conclusion")
    }

    fn entry(&mut self, entry: &Entry, first_switch: usize) -> LemmaId {
        let mut clause = entry.clause.to_vec();
        if clause.iter().any(|literal| literal.index() >= first_switch) {
            clause.retain(|literal| literal.index() < first_switch);
            clause.push(self.region(entry.attempt).stays);
        }
        let inference = match &entry.reason {
            Reason::Unfolding(formula) => Inference::Unfolding(*formula),
            Reason::Resolution(premises) => {
                Inference::Resolution(premises.iter().map(|&premise| self.lemma(premise)).collect())
            }
            Reason::Successor(premise) => Inference::Successor(self.lemma(*premise)),
            Reason::Avoidance(trap) => Inference::Successor(self.membership(entry.attempt, trap)),
            Reason::Elimination(trap) => {
                let inside = self.membership(entry.attempt, trap);
                Inference::Resolution(vec![inside, self.elimination(entry.attempt)])
            }
        };
        self.write(clause, inference)
    }

    /// The lemma that these formulas imply the region. A wider trap may have replaced theirs.
    fn membership(&mut self, attempt: u32, formulas: &[NodeId]) -> LemmaId {
        let traps = &self.log.regions[&attempt].1;
        let index = traps.iter().position(|trap| trap.covers(formulas));
        self.region(attempt).members[index.expect("a trap is only dropped for a wider one")].1
    }

    fn region(&mut self, attempt: u32) -> &mut Region {
        if !self.regions.contains_key(&attempt) {
            let (until, traps) = &self.log.regions[&attempt];
            let region = self.define(*until, traps);
            self.regions.insert(attempt, region);
        }
        self.regions.get_mut(&attempt).expect("it was just added")
    }

    fn define(&mut self, until: NodeId, traps: &[Trap]) -> Region {
        // For each trap, lemmas that lead from its formulas up to the whole.
        let mut ascents: Vec<Vec<LemmaId>> = vec![Vec::new(); traps.len()];
        let mut conjunctions = Vec::new();
        for (trap, ascent) in traps.iter().zip(&mut ascents) {
            conjunctions.push(trap.formulas.iter().fold(NodeId::TRUE, |all, &formula| {
                let both = self.normal.insert(Nnf::And(all, formula));
                if self.normal.node(both) == Nnf::And(all, formula) {
                    ascent
                        .push(self.write(vec![both, !all, !formula], Inference::Unfolding(!both)));
                }
                both
            }));
        }
        let formula = self.disjunction(&conjunctions, &mut ascents);
        let stays = self.normal.insert(match self.normal.node(until) {
            Nnf::EU(..) => Nnf::AX(formula),
            Nnf::AU(..) => Nnf::EX(formula),
            _ => Nnf::X(formula),
        });
        let mut members = Vec::new();
        for ((trap, conjunction), ascent) in traps.iter().zip(conjunctions).zip(ascents) {
            let clause = trap.formulas.iter().map(|&f| !f).chain([formula]).collect();
            members.push((conjunction, self.write(clause, Inference::Resolution(ascent))));
        }
        Region { formula, stays, members, elimination: None }
    }

    /// A balanced disjunction, which keeps each ascent short.
    fn disjunction(&mut self, parts: &[NodeId], ascents: &mut [Vec<LemmaId>]) -> NodeId {
        if let [only] = *parts {
            return only;
        }
        let middle = parts.len() / 2;
        let (left, right) = ascents.split_at_mut(middle);
        let a = self.disjunction(&parts[..middle], left);
        let b = self.disjunction(&parts[middle..], right);
        let either = self.normal.insert(Nnf::Or(a, b));
        if self.normal.node(either) == Nnf::Or(a, b) {
            for (part, ascents) in [(a, left), (b, right)] {
                let lemma = self.write(vec![either, !part], Inference::Unfolding(!either));
                ascents.iter_mut().for_each(|ascent| ascent.push(lemma));
            }
        }
        either
    }

    fn elimination(&mut self, attempt: u32) -> LemmaId {
        let (until, ref traps) = self.log.regions[&attempt];
        let &mut Region { formula: region, stays, elimination, ref members } = self.region(attempt);
        if let Some(lemma) = elimination {
            return lemma;
        }
        let conjunctions: Vec<NodeId> = members.iter().map(|member| member.0).collect();
        let goal = self.normal.node(until).operands().last().expect("an until has a goal");
        let (mut unmet, mut closed) = (Vec::new(), Vec::new());
        for (trap, &conjunction) in traps.iter().zip(&conjunctions) {
            let descent = self.descent(conjunction, &trap.formulas);
            for (entry, last, cases) in
                [(trap.unmet, !goal, &mut unmet), (trap.closed, stays, &mut closed)]
            {
                let premises = [&descent[..], &[self.lemma(entry)]].concat();
                cases.push(
                    self.write(vec![!conjunction, !until, last], Inference::Resolution(premises)),
                );
            }
        }
        let mut splits = Vec::new();
        self.split(&conjunctions, &mut splits);
        let [unmet, closed] = [(unmet, !goal), (closed, stays)].map(|(cases, last)| {
            self.write(
                vec![!region, !until, last],
                Inference::Resolution([cases, splits.clone()].concat()),
            )
        });
        let lemma = self
            .write(vec![!region, !until], Inference::Eventuality { until, region, unmet, closed });
        *self.region(attempt).elimination.insert(lemma)
    }

    /// Lemmas that lead from a conjunction down to each of its formulas.
    fn descent(&mut self, mut conjunction: NodeId, formulas: &[NodeId]) -> Vec<LemmaId> {
        let mut lemmas = Vec::new();
        for _ in 1..formulas.len() {
            let Nnf::And(rest, last) = self.normal.node(conjunction) else { break };
            for part in [last, rest] {
                lemmas
                    .push(self.write(vec![!conjunction, part], Inference::Unfolding(conjunction)));
            }
            conjunction = rest;
        }
        lemmas
    }

    /// Lemmas that make the disjunction of `parts` false once each part is.
    fn split(&mut self, parts: &[NodeId], lemmas: &mut Vec<LemmaId>) -> NodeId {
        if let [only] = *parts {
            return only;
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let (a, b) = (self.split(left, lemmas), self.split(right, lemmas));
        let either = self.normal.insert(Nnf::Or(a, b));
        if self.normal.node(either) == Nnf::Or(a, b) {
            lemmas.push(self.write(vec![!either, a, b], Inference::Unfolding(either)));
        }
        either
    }
}
