//! What a net means.

use super::system::{Fault, Meaning};
use crate::petri::{Arc, ArcKind, NetAtom, PetriNet};

impl PetriNet {
    /// The marking after a transition, if it can fire.
    pub(crate) fn fire(&self, arcs: &[Arc], marking: &[u32]) -> Option<Vec<u32>> {
        let allows = |arc: &Arc| match arc.kind {
            ArcKind::Input | ArcKind::Read => marking[arc.place] >= arc.weight,
            ArcKind::Inhibitor => marking[arc.place] < arc.weight,
            ArcKind::Output | ArcKind::Reset => true,
        };
        if !arcs.iter().all(allows) {
            return None;
        }
        let of_kind = |kind| arcs.iter().filter(move |arc| arc.kind == kind);
        let mut next = marking.to_vec();
        of_kind(ArcKind::Input).for_each(|arc| next[arc.place] -= arc.weight);
        of_kind(ArcKind::Reset).for_each(|arc| next[arc.place] = 0);
        of_kind(ArcKind::Output).for_each(|arc| next[arc.place] += arc.weight);
        let mut places = self.places.iter().zip(&next);
        places
            .all(|(place, &tokens)| place.capacity.is_none_or(|most| tokens <= most))
            .then_some(next)
    }
}

impl Meaning for PetriNet {
    type State = Vec<u32>;
    type Input = ();
    type Atom = NetAtom;

    fn initial(&self) -> Result<Vec<Vec<u32>>, Fault> {
        Ok(vec![self.places.iter().map(|place| place.tokens).collect()])
    }

    fn steps(&self, marking: &Vec<u32>) -> Result<Vec<((), Vec<u32>)>, Fault> {
        Ok(self
            .transitions
            .iter()
            .filter_map(|arcs| Some(((), self.fire(arcs, marking)?)))
            .collect())
    }

    fn idle(&self) {}

    fn holds(
        &self,
        atom: &NetAtom,
        marking: &Vec<u32>,
        (): &(),
        _: &Vec<u32>,
    ) -> Result<bool, Fault> {
        let can_fire = |arcs: &Vec<Arc>| self.fire(arcs, marking).is_some();
        Ok(match atom {
            NetAtom::Marked(place) => marking[*place] > 0,
            NetAtom::Fireable(some) => some.iter().any(|&one| can_fire(&self.transitions[one])),
            NetAtom::Deadlock => !self.transitions.iter().any(can_fire),
            NetAtom::Compare { left, relation, right: (constant, place) } => {
                let left: u32 = left.iter().map(|&(factor, place)| factor * marking[place]).sum();
                let right = constant + place.map_or(0, |place| marking[place]);
                match *relation {
                    "<" => left < right,
                    "<=" => left <= right,
                    "=" => left == right,
                    "!=" => left != right,
                    ">=" => left >= right,
                    _ => left > right,
                }
            }
        })
    }
}
