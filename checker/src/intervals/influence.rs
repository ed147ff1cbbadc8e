//! Which variables each event touches, and which bits of a network can bear on a formula.

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::circuit::{Circuit, Gate, Literal};
use certl_model::{Model, Question, Transition};

pub struct Influence {
    /// For each event, the variables that it reads or changes, in ascending order.
    pub touched: Vec<Vec<u32>>,
    /// For a network: by bit, those that its update reads, and by atom, those that it reads.
    regulators: Vec<Vec<u32>>,
    atoms: Vec<Vec<u32>>,
}

fn places(transition: &Transition) -> Vec<u32> {
    let arcs = transition.inputs.iter().chain(&transition.inhibitors).chain(&transition.resets);
    sorted(arcs.map(|arc| arc.place).chain(transition.effect.iter().map(|change| change.0)))
}

fn bits(circuit: &Circuit, literal: Literal) -> impl Iterator<Item = u32> {
    let cone = circuit.gates().cone([literal]).into_iter();
    cone.filter_map(|gate| match circuit.gates().all()[gate] {
        Gate::Source(wire) => Some(wire.bit()),
        _ => None,
    })
}

fn sorted(variables: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut variables: Vec<u32> = variables.collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}

impl Influence {
    pub fn new(question: &Question) -> Influence {
        let mut influence =
            Influence { touched: Vec::new(), regulators: Vec::new(), atoms: Vec::new() };
        if let Model::Net(net) = question.model() {
            influence.touched = net.transitions().iter().map(places).collect();
        }
        if let Some(circuit) = question.model().circuit() {
            influence.regulators = vec![Vec::new(); circuit.bits() as usize];
            for flip in circuit.interleaving().iter().flat_map(|steps| &steps.flips) {
                let touched = sorted(bits(circuit, flip.enabled).chain([flip.bit]));
                influence.regulators[flip.bit as usize] = touched.clone();
                influence.touched.push(touched);
            }
            let read = |atom| sorted(circuit.atom(atom).into_iter().flat_map(|l| bits(circuit, l)));
            influence.atoms = question.normal().atoms().iter().map(read).collect();
        }
        influence
    }

    /// For each bit of a network, whether it can bear on the atoms of a formula. `None` if all can,
    /// and for a net.
    pub fn cone(&self, normal: &Normal, formula: NodeId) -> Option<Vec<bool>> {
        let mut is_relevant = vec![false; self.regulators.len()];
        let mut stack: Vec<u32> = Vec::new();
        for part in normal.subformulas([formula]) {
            if let Nnf::Atom(atom) | Nnf::NotAtom(atom) = normal.node(part) {
                stack.extend(self.atoms.get(atom.index())?);
            }
        }
        while let Some(bit) = stack.pop() {
            if !std::mem::replace(&mut is_relevant[bit as usize], true) {
                stack.extend(&self.regulators[bit as usize]);
            }
        }
        is_relevant.contains(&false).then_some(is_relevant)
    }
}
