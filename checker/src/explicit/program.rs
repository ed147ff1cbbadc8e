//! A net's transitions, compiled to work on 64 packed markings at a time.

use std::collections::{BTreeMap, HashMap};

use certl_certificate::explicit::Layout;
use certl_model::{Arc, Net};

use super::markings::{shard_of, width};
use super::sliced::{Block, transpose};
use crate::bits::ones;

/// The transitions that have one effect. Firing any of them gives the same successor.
pub(super) struct Effect {
    /// For each transition, its tests. An odd number is the negation of the test below it.
    guards: Vec<Vec<u32>>,
    /// Tests that tell that a place would outgrow its field.
    overflows: Vec<u32>,
    /// If it resets places: for each word of a marking, the bits of all other places.
    pub kept: Option<Vec<u64>>,
}

/// What a transition adds, and what it resets.
type Update<'a> = (&'a [(u32, i64)], &'a [Arc]);

/// A net, compiled for one layout.
pub(super) struct Program {
    pub layout: Layout,
    /// "This place has at least so many tokens", each once.
    pub tests: Vec<(u32, u64)>,
    pub effects: Vec<Effect>,
    /// What each effect adds to the words of a marking. No field borrows or carries.
    pub deltas: Vec<u64>,
}

/// A thread's buffers for running a [`Program`].
pub(super) struct Scratch {
    pub columns: Vec<u64>,
    tests: Vec<u64>,
    /// The effects that some marking of the block enables, each with those markings.
    pub enabled: Vec<(u32, u64)>,
}

impl Program {
    pub fn new(net: &Net, layout: Layout) -> Program {
        let (mut tests, mut numbers) = (Vec::new(), HashMap::new());
        let mut test = |place: u32, tokens: u64| {
            2 * *numbers.entry((place, tokens)).or_insert_with(|| {
                tests.push((place, tokens));
                tests.len() as u32 - 1
            })
        };
        let mut groups: BTreeMap<Update, Vec<Vec<u32>>> = BTreeMap::new();
        for transition in net.transitions() {
            let inputs = transition.inputs.iter().map(|arc| (arc, 0));
            let arcs = inputs.chain(transition.inhibitors.iter().map(|arc| (arc, 1)));
            let guard = arcs.map(|(arc, negated)| test(arc.place, arc.weight.into()) + negated);
            groups
                .entry((&transition.effect, &transition.resets))
                .or_default()
                .push(guard.collect());
        }
        let (mut effects, mut deltas) = (Vec::new(), vec![0_u64; groups.len() * layout.words()]);
        for (((effect, resets), guards), delta) in
            groups.into_iter().zip(deltas.chunks_mut(layout.words()))
        {
            let mut overflows = Vec::new();
            for &(place, added) in effect {
                let field = layout.fields()[place as usize];
                let word = &mut delta[field.word as usize];
                *word = word.wrapping_add((added as u64) << field.shift);
                if added > 0 {
                    overflows.push(test(place, (i64::from(field.max) + 1 - added).max(0) as u64));
                }
            }
            let mut kept = vec![u64::MAX; if resets.is_empty() { 0 } else { layout.words() }];
            for &Arc { place, weight } in resets {
                let field = layout.fields()[place as usize];
                field.set(&mut kept, 0);
                let word = &mut delta[field.word as usize];
                *word = word.wrapping_add(u64::from(weight) << field.shift);
                if weight > field.max {
                    overflows.push(test(place, 0));
                }
            }
            let kept = (!resets.is_empty()).then_some(kept);
            effects.push(Effect { guards, overflows, kept });
        }
        Program { layout, tests, effects, deltas }
    }

    pub fn scratch(&self) -> Scratch {
        let columns = vec![0; 64 * self.layout.words()];
        Scratch { columns, tests: vec![0; 2 * self.tests.len()], enabled: Vec::new() }
    }

    /// Finds what `count` markings enable, from their columns.
    pub fn enable(&self, count: usize, scratch: &mut Scratch) {
        let block = Block { layout: &self.layout, columns: &scratch.columns };
        for (&(place, tokens), both) in self.tests.iter().zip(scratch.tests.as_chunks_mut().0) {
            let passes = block.at_least(place, tokens);
            *both = [passes, !passes];
        }
        let present = u64::MAX >> (64 - count);
        let passes = |guard: &Vec<u32>| {
            guard.iter().fold(present, |all, &t| all & scratch.tests[t as usize])
        };
        scratch.enabled.clear();
        for (number, effect) in (0..).zip(&self.effects) {
            let markings = effect.guards.iter().fold(0, |any, guard| any | passes(guard));
            scratch.enabled.extend((markings != 0).then_some((number, markings)));
        }
    }

    /// Puts the successors of some markings into their shards' lists, and gives the number of edges
    /// or else the places that need more bits.
    pub fn expand<const W: usize>(
        &self,
        markings: &[u64],
        lane: &mut Lane,
    ) -> Result<usize, Vec<u32>> {
        let words = width::<W>(self.layout.words());
        let (mut edges, mut overflowing) = (0, Vec::new());
        let (mut few, mut many) = ([0; W], vec![0; if W == 0 { words } else { 0 }]);
        let next = if W == 0 { &mut many[..] } else { &mut few[..] };
        for block in markings.chunks(64 * words) {
            transpose(block, words, &mut lane.scratch.columns);
            self.enable(block.len() / words, &mut lane.scratch);
            for &(effect, enabled) in &lane.scratch.enabled {
                for &test in &self.effects[effect as usize].overflows {
                    if lane.scratch.tests[test as usize] & enabled != 0 {
                        overflowing.push(self.tests[test as usize / 2].0);
                    }
                }
                edges += enabled.count_ones() as usize;
                let delta = &self.deltas[effect as usize * words..][..words];
                let kept = self.effects[effect as usize].kept.as_deref();
                for bit in ones(enabled) {
                    fire(&block[bit as usize * words..][..words], kept, delta, next);
                    let shard = shard_of(next);
                    lane.successors[shard].extend_from_slice(next);
                    lane.used |= 1 << shard;
                }
            }
        }
        if overflowing.is_empty() { Ok(edges) } else { Err(overflowing) }
    }
}

#[inline(always)]
pub(super) fn fire(marking: &[u64], kept: Option<&[u64]>, delta: &[u64], next: &mut [u64]) {
    if let Some(kept) = kept {
        for (at, next) in next.iter_mut().enumerate() {
            *next = (marking[at] & kept[at]).wrapping_add(delta[at]);
        }
        return;
    }
    for ((next, word), delta) in next.iter_mut().zip(marking).zip(delta) {
        *next = word.wrapping_add(*delta);
    }
}

/// One thread's share of a batch.
pub(super) struct Lane {
    pub scratch: Scratch,
    pub successors: Vec<Vec<u64>>,
    /// A bit for each shard that has successors.
    pub used: u64,
}
