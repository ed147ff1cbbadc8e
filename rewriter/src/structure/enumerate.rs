//! Looks for a model among all structures of a few states, or among random ones.

use super::{Evaluator, Structure};

/// Beyond this, the graphs are too many to list.
const MAX_STATES: usize = 5;

/// Bit `i` of `LANES[n]` is bit `n` of `i`, so six words hold all labellings of six bits.
const LANES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// How a search of all small structures ended.
pub(crate) enum Smallest {
    /// A model, and none has fewer states.
    Found(Structure),
    /// None has fewer states than the bound.
    Absent,
    /// The work ran out.
    Undecided,
}

/// Tries every structure of fewer than `bound` states, the smaller ones first.
pub(crate) fn smallest(evaluator: &mut Evaluator, bound: usize) -> Smallest {
    for states in 1..bound {
        if states > MAX_STATES || evaluator.atoms() * states > 32 {
            return Smallest::Undecided;
        }
        match extend(evaluator, &mut Vec::new(), 1, states) {
            Some(Some(model)) => return Smallest::Found(model),
            Some(None) => {}
            None => return Smallest::Undecided,
        }
    }
    Smallest::Absent
}

/// Completes a graph in every way that numbers its states breadth first. Each structure whose
/// states are all reachable has such a numbering. The edges so far reach `known` states.
fn extend(
    evaluator: &mut Evaluator,
    graph: &mut Vec<Vec<u32>>,
    known: usize,
    states: usize,
) -> Option<Option<Structure>> {
    if graph.len() == states {
        return label(evaluator, graph);
    }
    if graph.len() == known {
        return Some(None);
    }
    for reached in known..=states {
        for old in usize::from(reached == known)..1 << known {
            let successors = (0..reached).filter(|&state| state >= known || old >> state & 1 == 1);
            graph.push(successors.map(|state| state as u32).collect());
            let found = extend(evaluator, graph, reached, states)?;
            graph.pop();
            if found.is_some() {
                return Some(found);
            }
        }
    }
    Some(None)
}

/// Tries every labelling of a graph.
fn label(evaluator: &mut Evaluator, graph: &[Vec<u32>]) -> Option<Option<Structure>> {
    let atoms = evaluator.atoms();
    for high in 0..1u64 << (atoms * graph.len()).saturating_sub(LANES.len()) {
        let word = |atom: usize, state: usize| match state * atoms + atom {
            bit if bit < LANES.len() => LANES[bit],
            bit => (high >> (bit - LANES.len()) & 1).wrapping_neg(),
        };
        if let Some(model) = lane(evaluator.evaluate(graph, word)?, graph, atoms, word) {
            return Some(Some(model));
        }
    }
    Some(None)
}

/// The structure of the first labelling in `accepted`.
fn lane(
    accepted: u64,
    graph: &[Vec<u32>],
    atoms: usize,
    word: impl Fn(usize, usize) -> u64,
) -> Option<Structure> {
    let lane = (accepted != 0).then(|| accepted.trailing_zeros())?;
    let holds = |atom: u32, state| word(atom as usize, state) >> lane & 1 == 1;
    let labels = |state| (0..atoms as u32).filter(|&atom| holds(atom, state)).collect();
    Some(Structure { labels: (0..graph.len()).map(labels).collect(), successors: graph.to_vec() })
}

/// Tries random structures of up to eight states, until the work runs out.
pub(crate) fn sample(evaluator: &mut Evaluator) -> Option<Structure> {
    let (mut random, atoms) = (Random::default(), evaluator.atoms());
    loop {
        let states = 1 + random.below(8);
        let graph = random.graph(states);
        let words: Vec<u64> = (0..atoms).flat_map(|_| random.labellings(states)).collect();
        let word = |atom: usize, state: usize| words[atom * states + state];
        if let Some(model) = lane(evaluator.evaluate(&graph, word)?, &graph, atoms, word) {
            return Some(model.reachable_from(0));
        }
    }
}

/// SplitMix64 from a fixed seed, so that every run and every release draws the same structures.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// A graph with one or two edges from each state, and now and then three.
    pub fn graph(&mut self, states: usize) -> Vec<Vec<u32>> {
        let mut successors = |_| {
            let count = [1, 1, 1, 2, 2, 3][self.below(6)];
            (0..count).map(|_| self.below(states) as u32).collect()
        };
        (0..states).map(&mut successors).collect()
    }

    /// 64 labellings of the states by one atom, which is rare in some and common in others.
    pub fn labellings(&mut self, states: usize) -> Vec<u64> {
        let (skewed, usual) = (self.word(), self.word());
        let mut word = |_| {
            let pulled = skewed & self.word();
            pulled & usual | !pulled & self.word()
        };
        (0..states).map(&mut word).collect()
    }
}
