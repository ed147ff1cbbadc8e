//! Questions about Petri nets, in the terms of the Model Checking Contest.

mod contest;
mod patterns;
mod questions;
mod shrink;
mod workflow;

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use certl_logic::{Atom, Formula, Node, Unary};
use certl_model::{Deadlocks, Net};
use serde::{Deserialize, Serialize};

pub(crate) use questions::pair_on;

use crate::petri::{Arc, ArcKind, PetriNet, Place};
use crate::rewrite::rebuild;
use crate::{Plan, Random, atom_names};

/// The most markings of a generated net.
const MAX_MARKINGS: usize = 2000;

/// A kind of generated net.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Nets {
    /// Nets with weights and inhibitor arcs.
    #[default]
    All,
    /// The same with no inhibitor arcs, which the contest's nets lack.
    Contest,
    /// Workflow nets, and the question whether they are sound.
    Workflow,
}

/// One of the contest's integer expressions.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Count {
    Constant(u32),
    /// The tokens on some places together.
    Tokens(Vec<usize>),
}

/// One of the contest's atoms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Condition {
    AtMost(Count, Count),
    Fireable(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Asked {
    /// A formula whose atoms stand for the conditions, in the order of [`atom_names`].
    Formula(#[serde(with = "crate::files::formula")] Formula, Vec<Condition>),
    /// The source is the first place, and the sink the second.
    Soundness,
}

/// A question about a net. `Display` gives a short text for people.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NetQuery {
    net: PetriNet,
    asked: Asked,
}

/// The reachable markings of a net, the initial one first, and the successors of each.
struct Markings {
    markings: Vec<Vec<u32>>,
    successors: Vec<Vec<usize>>,
}

impl NetQuery {
    /// A question about a new net, and another with the same verdict.
    pub(crate) fn pair(nets: Nets, plan: &Plan, random: &mut Random) -> [NetQuery; 2] {
        if nets == Nets::Workflow {
            let query = NetQuery { net: workflow::generate(random), asked: Asked::Soundness };
            return [query.clone(), query.reordered(random)];
        }
        pair_on(&patterns::generate(nets == Nets::All, random), plan, random)
    }

    /// The numbers of places and of transitions.
    pub fn size(&self) -> (usize, usize) {
        (self.net.places.len(), self.net.transitions.len())
    }

    /// The contest's name for this kind of question, such as `CTLFireability`, or `Soundness`.
    pub fn examination(&self) -> String {
        let Asked::Formula(formula, conditions) = &self.asked else { return "Soundness".into() };
        let is_plain =
            |id| formula.subformula(id).fragment() == certl_logic::Fragment::Propositional;
        let logic = match *formula.node(formula.root()) {
            _ if !formula.is_ctl() => "LTL",
            Node::Unary(Unary::EF | Unary::AG, a) if is_plain(a) => "Reachability",
            _ => "CTL",
        };
        let is_fireability = matches!(conditions.first(), Some(Condition::Fireable(_)));
        format!("{logic}{}", if is_fireability { "Fireability" } else { "Cardinality" })
    }

    pub(crate) fn is_soundness(&self) -> bool {
        self.asked == Asked::Soundness
    }

    /// In the contest a deadlock repeats for LTL, and ends a path for CTL.
    pub(crate) fn deadlocks(&self) -> Deadlocks {
        if self.formula().0.is_ctl() { Deadlocks::Stop } else { Deadlocks::Loop }
    }

    /// Whether every place, transition and condition that is mentioned exists.
    pub(crate) fn is_whole(&self) -> bool {
        let ((places, transitions), (formula, conditions)) = (self.size(), self.formula());
        let is_count = |count: &Count| match count {
            Count::Constant(_) => true,
            Count::Tokens(some) => some.iter().all(|&place| place < places),
        };
        let is_condition = |condition: &Condition| match condition {
            Condition::AtMost(a, b) => is_count(a) && is_count(b),
            Condition::Fireable(some) => some.iter().all(|&one| one < transitions),
        };
        let names = atom_names(conditions.len());
        self.net.transitions.iter().flatten().all(|arc| arc.place < places)
            && conditions.iter().all(is_condition)
            && formula.atoms().all(|atom| names.iter().any(|name| name == atom.text()))
    }

    /// The formula and its conditions. Soundness is a CTL formula too.
    fn formula(&self) -> (Formula, Vec<Condition>) {
        match &self.asked {
            Asked::Formula(formula, conditions) => (formula.clone(), conditions.clone()),
            Asked::Soundness => workflow::soundness(&self.net),
        }
    }

    /// The formula in certl's syntax.
    pub(crate) fn formula_text(&self) -> String {
        let (formula, conditions) = self.formula();
        let names = atom_names(conditions.len());
        let spelt = rebuild(&formula, |builder, _, node| match &node {
            Node::Atom(atom)
                if let Some(at) = names.iter().position(|name| name == atom.text()) =>
            {
                builder.add(Node::Atom(Atom::Expression(conditions[at].to_string().into())))
            }
            _ => builder.add(node),
        });
        spelt.to_string()
    }

    /// The question in a few words.
    pub(crate) fn title(&self) -> String {
        let (places, transitions) = self.size();
        match self.asked {
            Asked::Soundness => {
                format!("soundness of a net of {places} places and {transitions} transitions")
            }
            Asked::Formula(..) => self.formula_text(),
        }
    }
}

impl PetriNet {
    /// A net that certl has read, unless it has a reset arc.
    pub(crate) fn of(net: &Net) -> Option<PetriNet> {
        let arcs = |transition: &certl_model::Transition| {
            let mut arcs = Vec::new();
            for input in &transition.inputs {
                add_arc(&mut arcs, ArcKind::Input, input.place as usize, input.weight);
            }
            for inhibitor in &transition.inhibitors {
                add_arc(&mut arcs, ArcKind::Inhibitor, inhibitor.place as usize, inhibitor.weight);
            }
            let taken = transition.inputs.iter().map(|arc| (arc.place, i64::from(arc.weight)));
            let mut given = std::collections::BTreeMap::<u32, i64>::new();
            for (place, tokens) in taken.chain(transition.effect.iter().copied()) {
                *given.entry(place).or_default() += tokens;
            }
            for (place, tokens) in given.into_iter().filter(|entry| entry.1 > 0) {
                add_arc(&mut arcs, ArcKind::Output, place as usize, tokens as u32);
            }
            arcs
        };
        // An inhibitor arc of weight 0 never lets its transition fire, and PNML cannot say that.
        let possible =
            net.transitions().iter().filter(|t| t.inhibitors.iter().all(|arc| arc.weight > 0));
        (!net.has_resets()).then(|| PetriNet {
            places: net.initial().iter().map(|&tokens| Place { tokens, capacity: None }).collect(),
            transitions: possible.map(arcs).collect(),
        })
    }

    fn add_place(&mut self, tokens: u32) -> usize {
        self.places.push(Place { tokens, capacity: None });
        self.places.len() - 1
    }

    /// Adds a transition whose arcs have weight 1.
    fn add_transition(&mut self, inputs: &[usize], outputs: &[usize]) -> usize {
        let mut arcs = Vec::new();
        inputs.iter().for_each(|&place| add_arc(&mut arcs, ArcKind::Input, place, 1));
        outputs.iter().for_each(|&place| add_arc(&mut arcs, ArcKind::Output, place, 1));
        self.transitions.push(arcs);
        self.transitions.len() - 1
    }

    /// Gives a new place the arcs that lead out of an old one, and a transition from old to new.
    fn split_place(&mut self, old: usize) {
        let new = self.add_place(0);
        let arcs = self.transitions.iter_mut().flatten();
        arcs.filter(|arc| arc.place == old && arc.kind == ArcKind::Input)
            .for_each(|arc| arc.place = new);
        self.add_transition(&[old], &[new]);
    }

    /// Gives a new transition the outputs of an old one, with so many branches between the two.
    fn split_transition(&mut self, old: usize, branches: usize) {
        let between: Vec<usize> = (0..branches).map(|_| self.add_place(0)).collect();
        let outputs: Vec<Arc> =
            self.transitions[old].extract_if(.., |arc| arc.kind == ArcKind::Output).collect();
        between
            .iter()
            .for_each(|&place| add_arc(&mut self.transitions[old], ArcKind::Output, place, 1));
        let new = self.add_transition(&between, &[]);
        self.transitions[new].extend(outputs);
    }

    /// Adds a place with the arcs of an old one. It never keeps a transition from firing.
    fn copy_place(&mut self, old: usize, factor: u32, spare: u32) {
        let new = self.add_place(self.places[old].tokens.saturating_mul(factor) + spare);
        for arcs in &mut self.transitions {
            for arc in
                arcs.clone().iter().filter(|arc| arc.place == old && arc.kind != ArcKind::Inhibitor)
            {
                add_arc(arcs, arc.kind, new, arc.weight * factor);
            }
        }
    }

    /// Up to `most` markings, breadth first, and whether those are all. Edges to others are left out.
    fn explore(&self, most: usize) -> (Markings, bool) {
        let initial: Vec<u32> = self.places.iter().map(|place| place.tokens).collect();
        let mut numbers = HashMap::from([(initial.clone(), 0)]);
        let (mut markings, mut successors, mut is_whole) = (vec![initial], Vec::new(), true);
        // Firing adds in 32 bits, and tools differ beyond 31.
        let is_small = |marking: &[u32]| marking.iter().all(|&tokens| tokens < 1 << 30);
        while let Some(marking) = markings.get(successors.len()).cloned() {
            let mut row = Vec::new();
            is_whole &= is_small(&marking);
            let fired = self.transitions.iter().filter(|_| is_small(&marking));
            for next in fired.filter_map(|arcs| self.fire(arcs, &marking)) {
                if markings.len() < most && !numbers.contains_key(&next) {
                    numbers.insert(next.clone(), markings.len());
                    markings.push(next.clone());
                }
                is_whole &= numbers.get(&next).map(|&number| row.push(number)).is_some();
            }
            row.sort_unstable();
            row.dedup();
            successors.push(row);
        }
        (Markings { markings, successors }, is_whole)
    }

    fn is_small(&self) -> bool {
        self.explore(MAX_MARKINGS).1
    }
}

/// Two arcs of one kind and place become one, since tools differ on what a pair means.
fn add_arc(arcs: &mut Vec<Arc>, kind: ArcKind, place: usize, weight: u32) {
    match arcs.iter_mut().find(|arc| (arc.kind, arc.place) == (kind, place)) {
        Some(arc) if kind == ArcKind::Inhibitor => arc.weight = arc.weight.min(weight),
        Some(arc) => arc.weight += weight,
        None => arcs.push(Arc { kind, place, weight }),
    }
}

impl Count {
    fn value(&self, marking: &[u32]) -> u64 {
        match self {
            Count::Constant(value) => u64::from(*value),
            Count::Tokens(places) => places.iter().map(|&place| u64::from(marking[place])).sum(),
        }
    }
}

impl Condition {
    fn holds(&self, net: &PetriNet, marking: &[u32]) -> bool {
        let allows = |arc: &Arc| match arc.kind {
            ArcKind::Input => marking[arc.place] >= arc.weight,
            ArcKind::Inhibitor => marking[arc.place] < arc.weight,
            _ => true,
        };
        match self {
            Condition::AtMost(a, b) => a.value(marking) <= b.value(marking),
            Condition::Fireable(some) => {
                some.iter().any(|&one| net.transitions[one].iter().all(allows))
            }
        }
    }

    /// The lists of places, or of transitions, that it speaks of.
    fn lists(&mut self, of_places: bool) -> Vec<&mut Vec<usize>> {
        match self {
            Condition::AtMost(a, b) if of_places => [a, b]
                .into_iter()
                .filter_map(
                    |count| if let Count::Tokens(places) = count { Some(places) } else { None },
                )
                .collect(),
            Condition::Fireable(transitions) if !of_places => vec![transitions],
            _ => Vec::new(),
        }
    }
}

fn names(letter: char, numbers: &[usize], separator: &str) -> String {
    numbers.iter().map(|number| format!("{letter}{number}")).collect::<Vec<_>>().join(separator)
}

impl Display for Count {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Count::Constant(value) => value.fmt(f),
            Count::Tokens(places) => f.write_str(&names('p', places, " + ")),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Condition::AtMost(a, b) => write!(f, "({a} <= {b})"),
            Condition::Fireable(transitions) => {
                write!(f, "fireable({})", names('t', transitions, ", "))
            }
        }
    }
}

impl Display for NetQuery {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let places = self.net.places.iter().enumerate();
        let places: Vec<String> =
            places.map(|(at, place)| format!("p{at}={}", place.tokens)).collect();
        writeln!(f, "marking {}", places.join(", "))?;
        for (number, arcs) in self.net.transitions.iter().enumerate() {
            let list = |kind: ArcKind| {
                let text = |arc: &Arc| match (kind, arc.weight) {
                    (ArcKind::Inhibitor, weight) => format!("p{} < {weight}", arc.place),
                    (_, 1) => format!("p{}", arc.place),
                    (_, weight) => format!("{weight} p{}", arc.place),
                };
                arcs.iter().filter(|arc| arc.kind == kind).map(text).collect::<Vec<_>>().join(", ")
            };
            let guard = list(ArcKind::Inhibitor);
            let guard = if guard.is_empty() { guard } else { format!(" if {guard}") };
            writeln!(
                f,
                "t{number}: {{{}}} -> {{{}}}{guard}",
                list(ArcKind::Input),
                list(ArcKind::Output)
            )?;
        }
        match self.asked {
            Asked::Soundness => writeln!(f, "sound from p0 to p1?"),
            Asked::Formula(..) => writeln!(f, "spec {}", self.formula_text()),
        }
    }
}
