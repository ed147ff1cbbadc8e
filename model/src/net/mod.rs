//! Place/transition nets, and their firing rule.

mod atoms;
mod cases;
mod contest;
mod pnml;

use std::collections::HashMap;

use certl_logic::{Atom, AtomId};

pub use atoms::{Proposition, Sum};
pub use cases::Fact;
pub(crate) use contest::read_contest;
pub(crate) use pnml::read_pnml;

use crate::{Change, Error, Limit, Semantics, Step, Steps};

/// An arc between a transition and a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Arc {
    /// The place's position in a marking.
    pub place: u32,
    /// The number of tokens.
    pub weight: u32,
}

/// A transition. Each list is sorted by place, and has a place at most once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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

/// The places or the transitions of a net. Each goes by its id, and by its name if that is its alone.
#[derive(Clone, Debug, Default)]
struct Names {
    shown: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Names {
    fn new(nodes: &[(String, Option<String>)]) -> Names {
        let mut numbers: HashMap<_, _> = nodes.iter().map(|node| node.0.clone()).zip(0..).collect();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for name in nodes.iter().filter_map(|node| node.1.as_deref()) {
            *uses.entry(name).or_default() += 1;
        }
        let mut shown = Vec::new();
        for (number, (id, name)) in (0..).zip(nodes) {
            let is_free = |name: &&String| uses[&***name] == 1 && !numbers.contains_key(*name);
            let name = name.as_ref().filter(is_free).unwrap_or(id);
            numbers.insert(name.clone(), number);
            shown.push(name.clone());
        }
        Names { shown, numbers }
    }

    fn find(&self, name: &str, kind: &str) -> Result<u32, String> {
        self.numbers.get(name).copied().ok_or_else(|| {
            format!("the net has no {kind} `{name}`{}", crate::suggestion(name, &self.shown))
        })
    }
}

/// A place/transition net with weights, inhibitor arcs and reset arcs.
#[derive(Clone, Debug)]
pub struct Net {
    places: Names,
    transition_names: Names,
    transitions: Vec<Transition>,
    initial: Vec<u32>,
}

impl Net {
    /// The names of the places, in the order of the file, which is their order in a marking.
    pub fn places(&self) -> &[String] {
        &self.places.shown
    }

    /// The transitions, in the order of the file.
    #[inline]
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The names of the transitions.
    pub(crate) fn transition_names(&self) -> &[String] {
        &self.transition_names.shown
    }

    /// Whether some transition resets a place.
    pub fn has_resets(&self) -> bool {
        self.transitions.iter().any(|transition| !transition.resets.is_empty())
    }

    /// The initial marking.
    pub fn initial(&self) -> &[u32] {
        &self.initial
    }

    /// Whether a proposition holds in a marking.
    #[inline]
    pub fn satisfies(&self, marking: &[u32], proposition: &Proposition) -> bool {
        match proposition {
            Proposition::AtLeastZero(sum) => sum.value(marking) >= 0,
            Proposition::Zero(sum) => sum.value(marking) == 0,
            Proposition::NotZero(sum) => sum.value(marking) != 0,
            Proposition::Fireable(transitions) => {
                transitions.iter().any(|&t| self.transitions[t as usize].is_enabled(marking))
            }
            Proposition::Deadlock => !self.transitions.iter().any(|t| t.is_enabled(marking)),
        }
    }

    /// Fills `changes` with the tokens that an enabled transition leaves on the places that it
    /// changes: those of its effect, and then those that it resets.
    #[inline]
    fn fire(
        &self,
        fired: &Transition,
        marking: &[u32],
        changes: &mut [Change],
    ) -> Result<(), Limit> {
        for (change, &(place, added)) in changes.iter_mut().zip(&fired.effect) {
            let tokens = u32::try_from(i64::from(marking[place as usize]) + added);
            *change = Change { variable: place, value: tokens.map_err(|_| self.overflow(place))? };
        }
        for (change, arc) in changes[fired.effect.len()..].iter_mut().zip(&fired.resets) {
            *change = Change { variable: arc.place, value: arc.weight };
        }
        Ok(())
    }

    /// The limit that a place has reached.
    pub fn overflow(&self, place: u32) -> Limit {
        Limit(format!(
            "place `{}` gets more than {} tokens",
            self.places()[place as usize],
            u32::MAX
        ))
    }

    pub(crate) fn bind(&self, atoms: &[Atom]) -> Result<impl Semantics + '_, Error> {
        let atoms = atoms.iter().map(|atom| self.proposition(atom)).collect::<Result<_, _>>()?;
        Ok(Bound { net: self, atoms })
    }
}

/// A net with the atoms of a question. A state is a marking.
struct Bound<'a> {
    net: &'a Net,
    atoms: Vec<Proposition>,
}

impl Semantics for Bound<'_> {
    fn bounds(&self) -> Vec<u32> {
        vec![u32::MAX; self.net.initial.len()]
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        Ok(vec![self.net.initial.clone()])
    }

    fn steps(&self, marking: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        steps.clear();
        self.each_step(&[marking], &mut |_, step| {
            step.changes.iter().for_each(|change| steps.change(change.variable, change.value));
            steps.push(step.label, step.fair);
        })
    }

    /// Takes one transition at a time through 32 markings, which a processor can predict.
    fn each_step(
        &self,
        states: &[&[u32]],
        visit: &mut dyn FnMut(usize, Step),
    ) -> Result<(), Limit> {
        let mut changes = Vec::new();
        for (first, markings) in (0..).step_by(32).zip(states.chunks(32)) {
            // For each place, a bit for each marking in which it has tokens.
            let mut marked = vec![0_u32; self.net.initial.len()];
            for (bit, marking) in markings.iter().enumerate() {
                let places = marked.iter_mut().zip(*marking);
                places.for_each(|(bits, &tokens)| *bits |= u32::from(tokens > 0) << bit);
            }
            for (label, transition) in (0..).zip(&self.net.transitions) {
                let inputs = transition.inputs.iter().map(|arc| marked[arc.place as usize]);
                let mut candidates = inputs.fold(u32::MAX, |all, bits| all & bits);
                let changed = transition.effect.len() + transition.resets.len();
                changes.resize(changed, Change { variable: 0, value: 0 });
                while let Some(marking) = markings.get(candidates.trailing_zeros() as usize) {
                    if transition.is_enabled(marking) {
                        self.net.fire(transition, marking, &mut changes)?;
                        let at = first + candidates.trailing_zeros() as usize;
                        visit(at, Step { label, fair: 0, changes: &changes });
                    }
                    candidates &= candidates - 1;
                }
            }
        }
        Ok(())
    }

    fn holds(&self, atom: AtomId, marking: &[u32]) -> bool {
        self.net.satisfies(marking, &self.atoms[atom.index()])
    }

    fn state_name(&self, marking: &[u32]) -> String {
        let marked = self.net.places().iter().zip(marking).filter(|(_, tokens)| **tokens > 0);
        let marked: Vec<String> =
            marked.map(|(place, tokens)| format!("{place}={tokens}")).collect();
        format!("{{{}}}", marked.join(", "))
    }

    fn step_name(&self, label: u32) -> Option<String> {
        self.net.transition_names().get(label as usize).cloned()
    }
}
