//! Cuts the labels down to what a proof needs: from the goals down, each formula's rule says which
//! states its operands must be claimed for. In a large space, a claim that needs a good part of a
//! formula's states gets them all, which is quicker to find and compresses better.

use std::collections::BTreeMap;

use certl_certificate::explicit::{Claim, ExplicitProof, Members, Numbers, StateList};
use certl_logic::{Nnf, NodeId};
use rustc_hash::FxHashMap;

use super::fixpoint::until;
use super::label::Labels;
use crate::bits::Bits;
use crate::draft::{self, Draft, DraftLayer};
use crate::options::Stop;
use crate::schedule::Budget;
use crate::workers::Workers;

/// Up to so many states, a claim has only those that the proof needs.
const EXACT: usize = 1 << 15;

/// One formula's part of a proof.
struct Part {
    formula: NodeId,
    states: Bits,
    ranks: Option<Numbers>,
    /// For `E` and `A`.
    layers: Vec<DraftLayer>,
    /// What it needs of other formulas.
    needs: Vec<(NodeId, Bits)>,
}

/// The number of states from which a claim takes all of `whole`: one in `ratio` of them.
fn plenty(whole: &Bits, ratio: usize) -> usize {
    EXACT.max(whole.count() / ratio)
}

pub(super) struct Trimmer<'a> {
    labels: &'a Labels<'a>,
    budget: Budget,
    /// For each formula, the longest way down to it. Formulas of one depth are independent.
    depths: Vec<u32>,
    needs: BTreeMap<(u32, NodeId), Bits>,
}

impl<'a> Trimmer<'a> {
    pub fn new(labels: &'a Labels<'a>, budget: Budget) -> Self {
        let nodes = labels.question.normal().nodes();
        let mut depths = vec![0; nodes.len() / 2];
        // Every formula `E` or `A` may need the fairness constraints, so they come after all.
        labels.question.fairness().iter().for_each(|f| depths[f.index() / 2] = nodes.len() as u32);
        for (pair, node) in nodes.iter().step_by(2).enumerate().rev() {
            for operand in node.operands().map(|operand| operand.index() / 2) {
                depths[operand] = depths[operand].max(depths[pair] + 1);
            }
        }
        Trimmer { labels, budget, depths, needs: BTreeMap::new() }
    }

    /// Asks for a proof of a formula at some states that satisfy it.
    pub fn need(&mut self, formula: NodeId, states: Bits) {
        if formula != NodeId::TRUE && !states.is_empty() {
            let key = (self.depths[formula.index() / 2], formula);
            self.needs.entry(key).and_modify(|needed| needed.add(&states)).or_insert(states);
        }
    }

    /// The proof. With `lists_all`, it lists every state, as a partition needs.
    pub fn finish(mut self, lists_all: bool, workers: &Workers) -> Result<ExplicitProof, Stop> {
        let space = self.labels.space;
        let mut listed = if lists_all { space.set([]).complement() } else { space.set([]) };
        let (mut parts, mut products) = (Vec::new(), Draft::new());
        while let Some(&(depth, _)) = self.needs.keys().next() {
            let deeper = self.needs.split_off(&(depth + 1, NodeId::TRUE));
            let jobs: Vec<_> = std::mem::replace(&mut self.needs, deeper).into_iter().collect();
            for part in workers.map(space.work(), jobs, |((_, f), states)| self.part(f, states)) {
                let Part { formula, states, ranks, layers, needs } = part?;
                needs.into_iter().for_each(|(operand, states)| self.need(operand, states));
                listed.add(&states);
                if layers.is_empty() {
                    parts.push((formula, states, ranks));
                } else {
                    layers
                        .iter()
                        .flat_map(|layer| &layer.states)
                        .for_each(|&s| _ = listed.insert(s));
                    products.insert(formula, layers);
                }
            }
        }
        let mut claims = workers.map(space.work(), parts, |(formula, states, ranks)| {
            Claim::new(formula, Members::from_bits(&states.within(&listed)), ranks)
        });
        if !products.is_empty() {
            let mut positions = vec![0; space.len()];
            listed
                .iter()
                .zip(0..)
                .for_each(|(state, position)| positions[state as usize] = position);
            claims.extend(draft::finish(products, |state| positions[state as usize]));
        }
        Ok(ExplicitProof {
            states: StateList::new(&space.layout, listed.iter().map(|state| space.packed(state))),
            claims,
            lemmas: Vec::new(),
            depths: if lists_all { space.depths() } else { Numbers::default() },
        })
    }

    fn part(&self, formula: NodeId, states: Bits) -> Result<Part, Stop> {
        let (labels, space) = (self.labels, self.labels.space);
        let mut part = Part { formula, states, ranks: None, layers: Vec::new(), needs: Vec::new() };
        match labels.question.normal().node(formula) {
            Nnf::And(a, b) => part.needs = vec![(a, part.states.clone()), (b, part.states.clone())],
            Nnf::Or(a, b) => {
                // Labelling saw to the first operand of whichever of the pair is a disjunction.
                let (first, second) = labels.costs.order(a, b);
                let set = labels.set(first);
                part.needs =
                    vec![(first, part.states.and(&set)), (second, part.states.without(&set))];
            }
            Nnf::EX(a) | Nnf::AX(a) if part.states.count() > plenty(&labels.set(a), 4) => {
                part.needs = vec![(a, labels.set(a).into_owned())];
            }
            Nnf::EX(a) => {
                let (goal, mut chosen) = (labels.set(a), space.set([]));
                for state in part.states.iter() {
                    let next = self.choose(state, &chosen, |next| goal.contains(next));
                    next.into_iter().for_each(|next| _ = chosen.insert(next));
                }
                part.needs = vec![(a, chosen)];
            }
            Nnf::AX(a) => {
                let mut all = space.set([]);
                for state in part.states.iter() {
                    space.forward.row(state).iter().for_each(|&next| _ = all.insert(next));
                }
                part.needs = vec![(a, all)];
            }
            Nnf::EU(a, b) => self.until::<false>(&mut part, a, b)?,
            Nnf::AU(a, b) => self.until::<true>(&mut part, a, b)?,
            Nnf::ER(a, b) => self.release::<false>(&mut part, a, b),
            Nnf::AR(a, b) => self.release::<true>(&mut part, a, b),
            node @ (Nnf::E(_) | Nnf::A(_)) => self.paths(&mut part, matches!(node, Nnf::E(_)))?,
            _ => {}
        }
        Ok(part)
    }

    /// A good successor, and if possible one that the proof has anyway.
    #[inline]
    fn choose(&self, state: u32, claimed: &Bits, is_good: impl Fn(u32) -> bool) -> Option<u32> {
        let row = || self.labels.space.forward.row(state).iter().copied();
        row()
            .find(|&next| claimed.contains(next) && is_good(next))
            .or_else(|| row().find(|&next| is_good(next)))
    }

    /// Adds to `states` until each one outside `ends` has all its successors there, or a good one.
    /// `whole` is such a set.
    fn close<const ALL: bool>(
        &self,
        states: &mut Bits,
        (ends, whole): (&Bits, &Bits),
        is_good: impl Fn(u32, u32) -> bool,
    ) {
        let space = self.labels.space;
        let mut room = plenty(whole, if ALL { 32 } else { 4 }).checked_sub(states.count());
        let mut frontier: Vec<u32> = Vec::new();
        frontier.extend(states.without(ends).iter().take_while(|_| room.is_some()));
        let mut fresh = Vec::new();
        while !frontier.is_empty() && room.is_some() {
            for &state in &frontier {
                let one = if ALL {
                    None
                } else {
                    self.choose(state, states, |next| is_good(state, next))
                };
                for &next in if ALL { space.forward.row(state) } else { one.as_slice() } {
                    if states.insert(next) && !ends.contains(next) {
                        fresh.push(next);
                    }
                }
            }
            room = room.and_then(|room| room.checked_sub(fresh.len()));
            space.line_up(&mut fresh, &mut frontier);
        }
        if room.is_none() {
            states.add(whole);
        }
    }

    fn until<const ALL: bool>(&self, part: &mut Part, a: NodeId, b: NodeId) -> Result<(), Stop> {
        let (space, goal) = (self.labels.space, self.labels.set(b));
        let open = part.states.without(&goal);
        let mut ranks = Numbers::default();
        let whole = self.labels.set(part.formula);
        if let Some(start) = open.iter().next().filter(|_| !ALL && open.count() == 1) {
            let path = self.shortest_path(start, &whole, &goal);
            part.states.add(&space.set(path.keys().copied()));
            part.states.iter().for_each(|state| ranks.push(path.get(&state).copied().unwrap_or(0)));
        } else if open.is_empty() {
            ranks.0.0.resize(part.states.count(), 0);
        } else {
            // For `AU` the states are known first, and only they need ranks.
            if ALL {
                self.close::<true>(&mut part.states, (&goal, &whole), |_, _| true);
            }
            let within = if ALL { &part.states } else { &*whole };
            let all = until::<ALL>(space, within, &goal.and(within), true, &self.budget)?.ranks;
            if !ALL {
                let descends = |state: u32, next: u32| {
                    whole.contains(next) && all[next as usize] < all[state as usize]
                };
                self.close::<false>(&mut part.states, (&goal, &whole), descends);
            }
            part.states.iter().for_each(|state| ranks.push(all[state as usize].into()));
        }
        part.ranks = Some(ranks);
        part.needs = vec![(a, part.states.without(&goal)), (b, part.states.and(&goal))];
        Ok(())
    }

    /// The states of one shortest path from `start` to `goal`, each with its distance to the end.
    fn shortest_path(&self, start: u32, whole: &Bits, goal: &Bits) -> FxHashMap<u32, u64> {
        // Each state that is found, with the position of its parent.
        let (mut found, mut open, mut head) = (vec![(start, 0)], whole.clone(), 0);
        open.remove(start);
        'search: while let Some(&(state, _)) = found.get(head as usize) {
            for &next in self.labels.space.forward.row(state) {
                if open.contains(next) {
                    open.remove(next);
                    found.push((next, head));
                    if goal.contains(next) {
                        break 'search;
                    }
                }
            }
            head += 1_u32;
        }
        let parent = |&at: &usize| (at > 0).then(|| found[at].1 as usize);
        std::iter::successors(Some(found.len() - 1), parent)
            .map(|at| found[at].0)
            .zip(0..)
            .collect()
    }

    fn release<const ALL: bool>(&self, part: &mut Part, a: NodeId, b: NodeId) {
        let whole = self.labels.set(part.formula);
        // If `b` alone decided the labelling, `a` has no set, and the proof does without it.
        let ends = match self.labels.needs_both(part.formula) {
            true => self.labels.set(a).into_owned(),
            false => self.labels.space.set([]),
        };
        self.close::<ALL>(&mut part.states, (&ends, &whole), |_, next| whole.contains(next));
        part.needs = vec![(a, part.states.and(&ends)), (b, part.states.clone())];
    }

    fn paths(&self, part: &mut Part, accepts: bool) -> Result<(), Stop> {
        let Some(product) = self.labels.product(part.formula) else { return Ok(()) };
        let states: Vec<u32> = part.states.iter().collect();
        let proof = product.prove(&states, accepts, &mut self.labels.ground(&self.budget))?;
        let mut needs: BTreeMap<NodeId, Bits> = BTreeMap::new();
        for (formula, state) in proof.needs {
            needs.entry(formula).or_insert_with(|| self.labels.space.set([])).insert(state);
        }
        (part.layers, part.needs) = (proof.layers, needs.into_iter().collect());
        Ok(())
    }
}
