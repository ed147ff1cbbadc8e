//! Propositions taken apart into linear inequalities, for the search for proofs that list no
//! markings. The validator states its rule `cases` itself, and calls nothing here.

use super::{Arc, Net, Proposition, Sum};

/// A proposition, and whether it holds.
pub type Fact = (Proposition, bool);

impl Net {
    /// Simpler facts: a marking meets `fact` exactly if it meets all those of some case.
    pub fn cases(&self, (proposition, holds): &Fact) -> Vec<Vec<Fact>> {
        use Proposition::*;
        let at_least = |sum: &Sum, sign, offset| (AtLeastZero(sum.scaled(sign, offset)), true);
        match (proposition, holds) {
            (AtLeastZero(sum), true) => vec![vec![at_least(sum, 1, 0)]],
            (AtLeastZero(sum), false) => vec![vec![at_least(sum, -1, -1)]],
            (Zero(sum), true) | (NotZero(sum), false) => {
                vec![vec![at_least(sum, 1, 0), at_least(sum, -1, 0)]]
            }
            (Zero(sum), false) | (NotZero(sum), true) => {
                vec![vec![at_least(sum, 1, -1)], vec![at_least(sum, -1, -1)]]
            }
            (Fireable(some), true) => {
                some.iter().map(|&t| self.guards(t, true).collect()).collect()
            }
            (Fireable(one), false) if one.len() == 1 => {
                self.guards(one[0], false).map(|fact| vec![fact]).collect()
            }
            (Fireable(all), false) => {
                vec![all.iter().map(|&t| (Fireable(vec![t]), false)).collect()]
            }
            (Deadlock, _) => {
                vec![vec![(Fireable((0..self.transitions.len() as u32).collect()), !holds)]]
            }
        }
    }

    /// For each input arc and then each inhibitor arc, that it lets the transition fire, or not.
    fn guards(&self, transition: u32, lets_fire: bool) -> impl Iterator<Item = Fact> {
        let compare = |arc: &Arc, has_weight: bool| {
            let sum = Sum { terms: vec![(arc.place, 1)], constant: -i64::from(arc.weight) };
            (Proposition::AtLeastZero(if has_weight { sum } else { sum.scaled(-1, -1) }), true)
        };
        let transition = &self.transitions[transition as usize];
        let inputs = transition.inputs.iter().map(move |arc| compare(arc, lets_fire));
        inputs.chain(transition.inhibitors.iter().map(move |arc| compare(arc, !lets_fire)))
    }
}
