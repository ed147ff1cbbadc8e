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

use crate::{Error, Limit, Semantics, Steps};

/// An arc between a transition and a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// What firing adds to each place that it changes.
    pub effect: Vec<(u32, i64)>,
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
        let added = |place| self.effect.iter().find(|e| e.0 == place).map_or(0, |e| e.1);
        let kept = self.inputs.iter().filter(move |a| i64::from(a.weight) + added(a.place) > 0);
        kept.map(|arc| arc.place).chain(self.effect.iter().filter(|e| e.1 > 0).map(|e| e.0))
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

/// A place/transition net with weights and inhibitor arcs.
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
    pub fn transition_names(&self) -> &[String] {
        &self.transition_names.shown
    }

    /// The initial marking.
    pub fn initial(&self) -> &[u32] {
        &self.initial
    }

    /// Whether a proposition holds in a marking.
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

    /// The limit that a place has reached.
    pub fn overflow(&self, place: u32) -> Limit {
        Limit(format!(
            "place `{}` gets more than {} tokens",
            self.places()[place as usize],
            u32::MAX
        ))
    }

    pub(crate) fn bind(&self, atoms: &[Atom]) -> Result<impl Semantics + '_, Error> {
        let mut readers = vec![0; self.initial.len()];
        for arc in self.transitions.iter().flat_map(|transition| &transition.inputs) {
            readers[arc.place as usize] += 1;
        }
        let (mut waiting, mut sources) = (vec![Vec::new(); self.initial.len()], Vec::new());
        for (number, transition) in (0..).zip(&self.transitions) {
            let places = transition.inputs.iter().map(|arc| arc.place as usize);
            match places.min_by_key(|&place| (self.initial[place] > 0, readers[place])) {
                Some(place) => waiting[place].push(number),
                None => sources.push(number),
            }
        }
        let atoms = atoms.iter().map(|atom| self.proposition(atom)).collect::<Result<_, _>>()?;
        Ok(Bound { net: self, atoms, waiting, sources })
    }
}

/// A net with the atoms of a question. A state is a marking.
struct Bound<'a> {
    net: &'a Net,
    atoms: Vec<Proposition>,
    /// Each transition with inputs waits at one of them, and is looked at only if that has tokens.
    waiting: Vec<Vec<u32>>,
    /// The transitions with no input.
    sources: Vec<u32>,
}

impl Bound<'_> {
    #[inline]
    fn fire(&self, candidates: &[u32], marking: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        for &number in candidates {
            let transition = &self.net.transitions[number as usize];
            if transition.is_enabled(marking) {
                for &(place, added) in &transition.effect {
                    let tokens = u32::try_from(i64::from(marking[place as usize]) + added);
                    steps.change(place, tokens.map_err(|_| self.net.overflow(place))?);
                }
                steps.push(number, 0);
            }
        }
        Ok(())
    }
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
        self.fire(&self.sources, marking, steps)?;
        for (waiting, _) in self.waiting.iter().zip(marking).filter(|(_, tokens)| **tokens > 0) {
            self.fire(waiting, marking, steps)?;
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
