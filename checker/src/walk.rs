//! Reproducible random choices, and a random walk that sizes a net's places.

use certl_model::Net;

/// SplitMix64. Certificates depend on its numbers, so it is spelt out and not left to a library.
pub(crate) struct Random(pub u64);

impl Random {
    #[inline]
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number below `bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }
}

/// A guess at the most tokens on each place, and at least 1. Engines widen a place that outgrows it.
///
/// The walk fires a transition again and again, since that is what piles tokens up.
pub(crate) fn likely_bounds(net: &Net) -> Vec<u32> {
    let transitions = net.transitions();
    let mut bounds: Vec<u32> = net.initial().iter().map(|&tokens| tokens.max(1)).collect();
    let mut random = Random(0);
    for _ in 0..if transitions.is_empty() { 0 } else { 8 } {
        let mut marking = net.initial().to_vec();
        for _ in 0..(50 * transitions.len()).min(5000) {
            let transition = &transitions[random.below(transitions.len())];
            for _ in (0..1 << random.below(6)).take_while(|_| !transition.effect.is_empty()) {
                if !transition.is_enabled(&marking) {
                    break;
                }
                for &(place, added) in &transition.effect {
                    let tokens = &mut marking[place as usize];
                    *tokens = u32::try_from(i64::from(*tokens) + added).unwrap_or(u32::MAX);
                    bounds[place as usize] = bounds[place as usize].max(*tokens);
                }
                for arc in &transition.resets {
                    marking[arc.place as usize] = arc.weight;
                    bounds[arc.place as usize] = bounds[arc.place as usize].max(arc.weight);
                }
            }
        }
    }
    bounds
}

/// A number of markings that a net surely has. Transitions that share no place fire independently,
/// so each that is enabled multiplies the markings. This looks for many of them along a walk.
pub(crate) fn least_markings(net: &Net) -> f64 {
    let (transitions, mut marking) = (net.transitions(), net.initial().to_vec());
    let (mut random, mut least) = (Random(0), 1.0_f64);
    for _ in 0..12 {
        let (mut is_taken, mut product) = (vec![false; marking.len()], 1.0);
        for transition in transitions.iter().filter(|t| t.resets.is_empty() && !t.effect.is_empty())
        {
            let tested =
                transition.inputs.iter().chain(&transition.inhibitors).map(|arc| arc.place);
            let places = tested.chain(transition.effect.iter().map(|change| change.0));
            if transition.is_enabled(&marking)
                && !places.clone().any(|place| is_taken[place as usize])
            {
                places.for_each(|place| is_taken[place as usize] = true);
                let times =
                    transition.inputs.iter().map(|arc| marking[arc.place as usize] / arc.weight);
                product *= 1.0
                    + f64::from(
                        times.min().filter(|_| transition.inhibitors.is_empty()).unwrap_or(1),
                    );
            }
        }
        least = least.max(product);
        for _ in 0..(2 * transitions.len()).max(500).min(50 * transitions.len()) {
            let transition = &transitions[random.below(transitions.len())];
            for _ in 0..1 << random.below(6) {
                if !transition.is_enabled(&marking) || transition.fire(&mut marking).is_err() {
                    break;
                }
            }
        }
    }
    least
}
