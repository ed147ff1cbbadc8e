//! A look at some of a net's markings: how large do sums of places get, and do they grow forever?
//!
//! The nearest markings come first, since they give short witnesses. Random walks then go deeper.

use std::collections::BTreeMap;

use certl_certificate::Offered;
use certl_model::{Net, Sum};
use rustc_hash::FxHashSet;

use crate::walk::Random;

/// The work of each of the two searches, in places and transitions looked at.
const WORK: usize = 10_000_000;

/// The most markings that the search for the nearest ones keeps.
const NEAREST: usize = 20_000;

/// The steps of the first walk and of the longest. Each is twice as long as the one before.
const WALKS: (usize, usize) = (32, 4096);

/// The most steps of all walks together.
const STEPS: usize = 50_000;

/// What has been seen, for each property by its position.
#[derive(Default)]
pub(super) struct Sample {
    pub largest: BTreeMap<usize, u64>,
    pub growths: BTreeMap<usize, Offered>,
}

pub(super) fn all_tokens(net: &Net) -> Sum {
    Sum { terms: (0..net.places().len() as u32).map(|place| (place, 1)).collect(), constant: 0 }
}

/// A marking, and the one that it was reached from.
struct Visit {
    marking: Vec<u32>,
    tokens: u64,
    parent: Option<usize>,
}

struct Explorer<'a> {
    net: &'a Net,
    sums: &'a [(usize, Sum)],
    is_monotone: bool,
    visits: Vec<Visit>,
    work: usize,
    sample: Sample,
}

impl Sample {
    /// `sums` has a sum for each of some properties.
    pub fn take(net: &Net, sums: &[(usize, Sum)], is_over: impl Fn() -> bool) -> Sample {
        let (is_monotone, sample) = (net.is_monotone(), Sample::default());
        let mut explorer = Explorer { net, sums, is_monotone, visits: Vec::new(), work: 0, sample };
        explorer.visit(net.initial().to_vec(), None);
        if !explorer.nearest() && !is_over() {
            explorer.walks();
        }
        explorer.sample
    }
}

impl Explorer<'_> {
    fn is_done(&self) -> bool {
        self.work > WORK || self.sample.growths.len() == self.sums.len()
    }

    fn enabled(&mut self, visit: usize) -> Vec<usize> {
        let (transitions, marking) = (self.net.transitions(), &self.visits[visit].marking);
        self.work += transitions.len();
        (0..transitions.len()).filter(|&at| transitions[at].is_enabled(marking)).collect()
    }

    fn successor(&mut self, visit: usize, transition: usize) -> Option<Vec<u32>> {
        let mut next = self.visits[visit].marking.clone();
        self.work += next.len();
        self.net.transitions()[transition].fire(&mut next).ok().map(|()| next)
    }

    /// Searches breadth first, and says whether that has reached all markings.
    fn nearest(&mut self) -> bool {
        let mut seen: FxHashSet<Vec<u32>> = [self.net.initial().to_vec()].into_iter().collect();
        for visit in 0.. {
            if visit == self.visits.len() {
                break;
            }
            for transition in self.enabled(visit) {
                if self.is_done() || self.visits.len() > NEAREST {
                    return false;
                }
                let next = self.successor(visit, transition);
                if let Some(next) = next.filter(|next| seen.insert(next.clone())) {
                    self.visit(next, Some(visit));
                }
            }
        }
        true
    }

    /// Each walk prefers some transitions all the way, since that is what piles tokens up.
    fn walks(&mut self) {
        let (mut random, mut length, mut steps) = (Random(0), WALKS.0, 0);
        self.work = 0;
        while !self.is_done() && steps < STEPS {
            self.visits.truncate(1);
            let taste = random.next();
            let liking = |&transition: &usize| Random(taste ^ transition as u64).next();
            for visit in 0..length {
                let enabled = self.enabled(visit);
                let choice = match random.below(4) {
                    0 => enabled.get(random.below(enabled.len())).copied(),
                    _ => enabled.into_iter().max_by_key(liking),
                };
                steps += 1;
                match choice.and_then(|transition| self.successor(visit, transition)) {
                    Some(next) if !self.is_done() => self.visit(next, Some(visit)),
                    _ => break,
                }
            }
            length = if length < WALKS.1 { 2 * length } else { WALKS.0 };
        }
    }

    fn visit(&mut self, marking: Vec<u32>, parent: Option<usize>) {
        for (property, sum) in self.sums {
            let largest = self.sample.largest.entry(*property).or_default();
            *largest = (*largest).max(sum.value(&marking).try_into().unwrap_or(0));
            self.work += sum.terms.len();
        }
        let tokens = marking.iter().map(|&tokens| u64::from(tokens)).sum();
        let mut earlier = parent.filter(|_| self.is_monotone);
        while let Some(visit) = earlier.map(|at| &self.visits[at]) {
            self.work += if visit.tokens < tokens { 1 + marking.len() / 8 } else { 1 };
            if visit.tokens < tokens && visit.marking.iter().zip(&marking).all(|(a, b)| a <= b) {
                self.sample.note_growth(self.sums, &visit.marking, &marking);
            }
            earlier = visit.parent;
        }
        self.visits.push(Visit { marking, tokens, parent });
    }
}

impl Sample {
    fn note_growth(&mut self, sums: &[(usize, Sum)], smaller: &[u32], larger: &[u32]) {
        for (property, sum) in sums {
            let mut places = sum.terms.iter().map(|term| term.0);
            if let Some(place) = places.find(|&at| smaller[at as usize] < larger[at as usize]) {
                let marked = (0..).zip(smaller.iter().copied()).filter(|entry| entry.1 > 0);
                let growth = || Offered::Growth { marking: marked.collect(), place };
                self.growths.entry(*property).or_insert_with(growth);
            }
        }
    }
}
