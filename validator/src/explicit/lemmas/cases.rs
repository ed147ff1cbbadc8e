//! Rule `cases`: where a fact holds, so do all the facts of one of its cases.

use certl_logic::{AtomId, Nnf, NodeId, Normal};
use certl_model::{Arc, Net, Proposition, Sum};

/// Something that is true of the state that a branch speaks of.
pub enum Fact {
    /// It satisfies this formula.
    Formula(NodeId),
    /// The sum is zero or more.
    AtLeastZero(Sum),
    /// One of these transitions is enabled.
    SomeEnabled(Vec<u32>),
    /// None of these transitions is enabled.
    NoneEnabled(Vec<u32>),
}

impl Fact {
    /// How many places or transitions it mentions.
    pub fn terms(&self) -> usize {
        match self {
            Fact::Formula(_) => 0,
            Fact::AtLeastZero(sum) => sum.terms.len(),
            Fact::SomeEnabled(transitions) | Fact::NoneEnabled(transitions) => transitions.len(),
        }
    }
}

/// Facts that hold together.
pub type Case = Vec<Fact>;

/// What is needed to take a fact apart.
pub struct Cases<'a> {
    pub normal: &'a Normal,
    pub net: Option<&'a Net>,
}

impl Cases<'_> {
    /// The cases of a fact, or `None` if the rule does not apply to it.
    pub fn of(&self, fact: &Fact) -> Option<Vec<Case>> {
        match fact {
            Fact::Formula(formula) => self.formula(*formula),
            Fact::AtLeastZero(sum) => Some(vec![vec![Fact::AtLeastZero(sum.clone())]]),
            Fact::SomeEnabled(transitions) => Some(some_enabled(self.net?, transitions)),
            Fact::NoneEnabled(transitions) => Some(none_enabled(self.net?, transitions)),
        }
    }

    /// An until has one of its operands now and a release its right one, at a deadlock too.
    fn formula(&self, formula: NodeId) -> Option<Vec<Case>> {
        use Fact::Formula;
        match self.normal.node(formula) {
            Nnf::False => Some(Vec::new()),
            Nnf::And(a, b) => Some(vec![vec![Formula(a), Formula(b)]]),
            Nnf::Or(a, b) | Nnf::EU(a, b) | Nnf::AU(a, b) => {
                Some(vec![vec![Formula(a)], vec![Formula(b)]])
            }
            Nnf::ER(_, b) | Nnf::AR(_, b) => Some(vec![vec![Formula(b)]]),
            Nnf::Atom(atom) => self.literal(atom, true),
            Nnf::NotAtom(atom) => self.literal(atom, false),
            _ => None,
        }
    }

    /// The cases in which an atom of a net has this value.
    fn literal(&self, atom: AtomId, value: bool) -> Option<Vec<Case>> {
        use Fact::{AtLeastZero, NoneEnabled, SomeEnabled};
        let net = self.net?;
        let all = || (0..net.transitions().len() as u32).collect();
        Some(match (net.proposition(&self.normal.atoms()[atom.index()]).ok()?, value) {
            (Proposition::AtLeastZero(sum), true) => vec![vec![AtLeastZero(sum)]],
            (Proposition::AtLeastZero(sum), false) => vec![vec![negative(&sum)]],
            (Proposition::Zero(sum), true) | (Proposition::NotZero(sum), false) => {
                let at_most_zero = AtLeastZero(sum.scaled(-1, 0));
                vec![vec![AtLeastZero(sum), at_most_zero]]
            }
            (Proposition::Zero(sum), false) | (Proposition::NotZero(sum), true) => {
                let positive = AtLeastZero(sum.scaled(1, -1));
                vec![vec![positive], vec![negative(&sum)]]
            }
            (Proposition::Fireable(transitions), true) => some_enabled(net, &transitions),
            (Proposition::Fireable(transitions), false) => none_enabled(net, &transitions),
            (Proposition::Deadlock, true) => vec![vec![NoneEnabled(all())]],
            (Proposition::Deadlock, false) => vec![vec![SomeEnabled(all())]],
        })
    }
}

/// A case for each transition, in which all its conditions are met.
fn some_enabled(net: &Net, transitions: &[u32]) -> Vec<Case> {
    let case = |&transition| conditions(net, transition).map(Fact::AtLeastZero).collect();
    transitions.iter().map(case).collect()
}

/// For one transition, a case for each condition that may be unmet. Several are only listed singly.
fn none_enabled(net: &Net, transitions: &[u32]) -> Vec<Case> {
    match transitions {
        &[only] => conditions(net, only).map(|condition| vec![negative(&condition)]).collect(),
        _ => vec![transitions.iter().map(|&each| Fact::NoneEnabled(vec![each])).collect()],
    }
}

/// A transition is enabled exactly if all these sums are zero or more: one for each input arc,
/// and then one for each inhibitor arc.
fn conditions(net: &Net, transition: u32) -> impl Iterator<Item = Sum> {
    let surplus = |arc: &Arc| Sum { terms: vec![(arc.place, 1)], constant: -i64::from(arc.weight) };
    let transition = &net.transitions()[transition as usize];
    let has_enough = transition.inputs.iter().map(surplus);
    let has_fewer = transition.inhibitors.iter().map(move |arc| surplus(arc).scaled(-1, -1));
    has_enough.chain(has_fewer)
}

/// A whole number `s` is below zero exactly if `-s - 1` is zero or more.
fn negative(sum: &Sum) -> Fact {
    Fact::AtLeastZero(sum.scaled(-1, -1))
}
