//! The firing rule of one transition, and how its arcs come to that rule.

/// An arc between a transition and a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc {
    /// The place's position in a marking.
    pub place: u32,
    /// The number of tokens.
    pub weight: u32,
}

/// A transition. Each list is sorted by place, and has a place at most once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// Each of these places must have at least the weight, which is positive.
    pub inputs: Vec<Arc>,
    /// Each of these places must have less than the weight.
    pub inhibitors: Vec<Arc>,
    /// What firing adds to each place that it changes and does not reset.
    pub effect: Vec<(u32, i64)>,
    /// Firing leaves exactly the weight on each of these places, whatever they had.
    pub resets: Vec<Arc>,
}

impl Transition {
    /// Whether the transition can fire.
    #[inline]
    pub fn is_enabled(&self, marking: &[u32]) -> bool {
        self.inputs.iter().all(|arc| marking[arc.place as usize] >= arc.weight)
            && self.inhibitors.iter().all(|arc| marking[arc.place as usize] < arc.weight)
    }

    /// The places that have a token right after the transition fires. A place may come twice.
    pub fn outputs(&self) -> impl Iterator<Item = u32> {
        let added = |place| {
            let at = self.effect.binary_search_by_key(&place, |change| change.0);
            at.map_or(0, |at| self.effect[at].1)
        };
        let is_reset = |place| self.resets.iter().any(|arc| arc.place == place);
        let kept = self.inputs.iter().filter(move |arc| {
            i64::from(arc.weight) + added(arc.place) > 0 && !is_reset(arc.place)
        });
        let refilled = self.resets.iter().filter(|arc| arc.weight > 0);
        let raised = self.effect.iter().filter(|e| e.1 > 0).map(|e| e.0);
        kept.chain(refilled).map(|arc| arc.place).chain(raised)
    }

    /// The most that firing adds to each place that it can change. That is the effect, and for a
    /// reset place what is left on it, less what it must have had.
    pub fn largest_effect(&self) -> impl Iterator<Item = (u32, i64)> {
        let reset = |reset: &Arc| {
            let input = self.inputs.iter().find(|input| input.place == reset.place);
            let needed = input.map_or(0, |input| input.weight);
            (reset.place, i64::from(reset.weight) - i64::from(needed))
        };
        self.effect.iter().copied().chain(self.resets.iter().map(reset))
    }

    /// Fires the transition, which must be enabled. An error is the place that would overflow.
    #[inline]
    pub fn fire(&self, marking: &mut [u32]) -> Result<(), u32> {
        for &(place, added) in &self.effect {
            let tokens = &mut marking[place as usize];
            *tokens = u32::try_from(i64::from(*tokens) + added).map_err(|_| place)?;
        }
        self.resets.iter().for_each(|arc| marking[arc.place as usize] = arc.weight);
        Ok(())
    }
}

/// What an arc of the file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Role {
    Take,
    Give,
    /// The tokens must be there, and stay.
    Read,
    Inhibit,
    /// Empties the place before any tokens are given to it.
    Reset,
}

/// An arc of one transition, with its role.
pub(super) type Link = (Arc, Role);

impl Transition {
    /// The transition with these arcs, which must be sorted. Several arcs that take from one place
    /// add up, as do those that give. `capacity` is the most tokens that a place may hold.
    pub(super) fn from_links(
        links: &[Link],
        capacity: impl Fn(u32) -> Option<u32>,
    ) -> Result<Transition, String> {
        let mut transition = Transition::default();
        for links in links.chunk_by(|a, b| a.0.place == b.0.place) {
            let place = links[0].0.place;
            let weights = |role| links.iter().filter(move |l| l.1 == role).map(|l| l.0.weight);
            let total = |role| {
                let total = weights(role).try_fold(0, u32::checked_add);
                total.ok_or_else(|| format!("the weights add up to more than {}", u32::MAX))
            };
            let (taken, given) = (total(Role::Take)?, total(Role::Give)?);
            let added = i64::from(given) - i64::from(taken);
            let is_reset = weights(Role::Reset).next().is_some();
            let needed = weights(Role::Read).fold(taken, u32::max);
            // A capacity is tested after firing, which an inhibitor arc can tell beforehand.
            let too_full = capacity(place).and_then(|capacity| match is_reset {
                true => (given > capacity).then_some(0),
                false => (added > 0).then(|| (i64::from(capacity) - added + 1).max(0) as u32),
            });
            if needed > 0 {
                transition.inputs.push(Arc { place, weight: needed });
            }
            if let Some(weight) = weights(Role::Inhibit).chain(too_full).min() {
                transition.inhibitors.push(Arc { place, weight });
            }
            if is_reset {
                transition.resets.push(Arc { place, weight: given });
            } else if added != 0 {
                transition.effect.push((place, added));
            }
        }
        Ok(transition)
    }
}
