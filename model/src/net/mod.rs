//! Petri nets. Each reader lowers what it reads to a place/transition net.

mod atoms;
mod cases;
mod coloured;
mod contest;
mod examination;
mod names;
mod pnml;
mod queries;
mod transition;
mod workflow;

use certl_logic::{Atom, AtomId};

pub use atoms::{Proposition, Sum};
pub use cases::Fact;
pub(crate) use contest::read_contest;
pub use examination::{Condition, Examination};
use names::Names;
pub(crate) use pnml::read_pnml;
pub(crate) use queries::read_queries;
pub use transition::{Arc, Transition};

use crate::{Change, Error, Limit, Property, Semantics, Step, Steps};

/// A place/transition net with weights, inhibitor arcs and reset arcs.
#[derive(Clone, Debug)]
pub struct Net {
    places: Vec<String>,
    initial: Vec<u32>,
    transitions: Vec<Transition>,
    /// What a trace calls each transition.
    steps: Vec<String>,
    place_names: Names,
    transition_names: Names,
    colours: Vec<(u32, u32)>,
    units: Vec<Vec<u32>>,
    dialect: &'static str,
    properties: Vec<Property>,
    warnings: Vec<String>,
}

impl Net {
    /// A net with these names, and as yet nothing for them to stand for.
    fn named(place_names: Names, transition_names: Names) -> Net {
        Net {
            places: Vec::new(),
            initial: Vec::new(),
            transitions: Vec::new(),
            steps: Vec::new(),
            place_names,
            transition_names,
            colours: Vec::new(),
            units: Vec::new(),
            dialect: "",
            properties: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The names of the places, in the order of the file, which is their order in a marking.
    pub fn places(&self) -> &[String] {
        &self.places
    }

    /// The name of each transition, with its binding if the net is coloured.
    pub fn transition_names(&self) -> &[String] {
        &self.steps
    }

    /// The transitions, in the order of the file.
    #[inline]
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// How many places and transitions the file has, before colours and operators are unfolded.
    pub fn drawn_size(&self) -> (usize, usize) {
        (self.place_names.nodes.len(), self.transition_names.nodes.len())
    }

    /// For each place, the number of the file's place that it comes from, and that of its colour.
    /// This is empty for a net without colours.
    pub fn colours(&self) -> &[(u32, u32)] {
        &self.colours
    }

    /// The places of each unit in the contest's NUPN annotation. Nothing checks what they claim.
    pub fn units(&self) -> &[Vec<u32>] {
        &self.units
    }

    /// Whose way of writing PNML the file was taken to be in.
    pub fn dialect(&self) -> &str {
        self.dialect
    }

    /// The properties in the net's own file.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// What the user should know about how the net and its properties were read.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if self.initial.iter().all(|&tokens| tokens == 0) {
            warnings.push("the net has no token at all; was it saved without its marking?".into());
        }
        warnings
    }

    fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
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
        self.net.steps.get(label as usize).cloned()
    }
}
