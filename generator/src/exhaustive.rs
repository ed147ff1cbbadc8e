//! All small structures, and all small formulas.

use std::collections::BTreeSet;

use certl_logic::Formula;

use crate::{Error, Logic, Operator, State, Structure, Weights, atom_names};

/// The most structures that are listed.
const MAX_STRUCTURES: usize = 1 << 31;

/// The most formulas that are listed. They are held in memory.
const MAX_FORMULAS: usize = 500_000;

/// Every structure of exactly so many states and atoms, with `s0` as its initial state.
#[derive(Clone, Debug)]
pub struct AllStructures {
    states: usize,
    atoms: usize,
    /// The least set of successors, as bits: 1, or 0 to allow deadlocks.
    least: usize,
    count: usize,
}

impl AllStructures {
    /// Fails if there are more than 2^31 such structures.
    pub fn new(states: usize, atoms: usize, deadlocks: bool) -> Result<AllStructures, Error> {
        let (states, least) = (states.max(1), usize::from(!deadlocks));
        let count = (states.saturating_add(atoms) < 31)
            .then(|| (((1usize << states) - least) << atoms).checked_pow(states as u32))
            .flatten()
            .filter(|&count| count <= MAX_STRUCTURES)
            .ok_or_else(|| {
                Error::Usage(
                    "that is more than 2^31 structures; ask for fewer states or atoms".into(),
                )
            })?;
        Ok(AllStructures { states, atoms, least, count })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The structure at a position below [`AllStructures::count`].
    pub fn get(&self, mut index: usize) -> Structure {
        let mut digit = |base: usize| {
            let digit = index % base;
            index /= base;
            digit
        };
        let members = |bits: usize| (0..31).filter(|bit| bits >> bit & 1 == 1).collect();
        let states = (0..self.states).map(|state| State {
            initial: state == 0,
            labels: members(digit(1 << self.atoms)),
            successors: members(digit((1 << self.states) - self.least) + self.least),
        });
        Structure { atoms: atom_names(self.atoms), states: states.collect(), fairness: Vec::new() }
    }
}

/// Every formula of up to `size` operators with a positive weight, the smallest first.
/// Fails if there are more than 500,000.
pub fn all_formulas(weights: &Weights, size: usize, atoms: usize) -> Result<Vec<Formula>, Error> {
    if exceeds_limit(weights, size, atoms) {
        return Err(Error::Usage(
            "that is more than 500,000 formulas; ask for a smaller size".into(),
        ));
    }
    let mut by_size: Vec<Vec<Formula>> =
        vec![atom_names(atoms).iter().map(|name| Formula::atom(name)).collect()];
    let mut seen: BTreeSet<Formula> = BTreeSet::new();
    for size in 1..=size {
        let mut layer = Vec::new();
        for (operator, _) in weights.drawn() {
            match operator {
                Operator::Unary(op) => {
                    layer.extend(by_size[size - 1].iter().map(|a| Formula::unary(op, a)))
                }
                Operator::Binary(op) => {
                    for (lefts, rights) in by_size.iter().zip(by_size.iter().rev()) {
                        for a in lefts {
                            layer.extend(rights.iter().map(|b| Formula::binary(op, a, b)));
                        }
                    }
                }
            }
        }
        // `E` over `F p` is `EF p`, which is there already.
        layer.retain(|formula| seen.insert(formula.clone()));
        if layer.is_empty() {
            break;
        }
        by_size.push(layer);
    }
    let is_wanted = |formula: &Formula| {
        weights.logic() == Logic::Ltl || !formula.path_formulas()[formula.root().index()]
    };
    Ok(by_size.into_iter().flatten().filter(is_wanted).collect())
}

/// Counts the ways to spell the formulas, so that a refusal need not make them first.
fn exceeds_limit(weights: &Weights, size: usize, atoms: usize) -> bool {
    let mut counts = vec![atoms as u64];
    while counts.len() <= size && counts.last() != Some(&0) {
        let pairs: u64 = counts
            .iter()
            .zip(counts.iter().rev())
            .map(|(a, b)| a.saturating_mul(*b))
            .fold(0, u64::saturating_add);
        let operands = |operator| match operator {
            Operator::Unary(_) => counts[counts.len() - 1],
            Operator::Binary(_) => pairs,
        };
        counts.push(
            weights.drawn().map(|(operator, _)| operands(operator)).fold(0, u64::saturating_add),
        );
        if counts[1..].iter().copied().fold(0, u64::saturating_add) > MAX_FORMULAS as u64 {
            return true;
        }
    }
    false
}
