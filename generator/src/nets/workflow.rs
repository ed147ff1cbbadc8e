//! Workflow nets: sound ones from refinements, and then perhaps a mistake or two.

use certl_logic::{Binary, Formula, Unary};

use super::{Condition, Count};
use crate::petri::{Arc, ArcKind, PetriNet};
use crate::{Random, atom_names};

const SOURCE: usize = 0;
const SINK: usize = 1;

/// A bounded workflow net, whose arcs all have weight 1.
pub(super) fn generate(random: &mut Random) -> PetriNet {
    loop {
        let mut net = PetriNet::default();
        let (source, sink) = (net.add_place(1), net.add_place(0));
        net.add_transition(&[source], &[sink]);
        net.split_transition(0, 1);
        let steps = if random.chance(0.7) { random.below(5) } else { random.long_tailed(4, 12) };
        (0..steps).for_each(|_| refine(&mut net, random));
        (0..*random.pick(&[0, 1, 1, 1, 2, 3])).for_each(|_| disturb(&mut net, random));
        if is_workflow(&net) && net.is_small() {
            return net;
        }
    }
}

/// A step that keeps a net sound.
fn refine(net: &mut PetriNet, random: &mut Random) {
    let (inner, one) =
        (random.between(SINK + 1, net.places.len() - 1), random.below(net.transitions.len()));
    match random.below(7) {
        0 => net.split_place(inner),
        1 => net.split_transition(one, 1),
        2 => net.split_transition(one, 2),
        3 => net.copy_place(inner, 1, 0),
        4 => _ = net.add_transition(&[inner], &[inner]),
        _ => net.transitions.push(net.transitions[one].clone()),
    }
}

/// A step that may not.
fn disturb(net: &mut PetriNet, random: &mut Random) {
    let (places, transitions) = (net.places.len(), net.transitions.len());
    let (one, other) = (random.below(transitions), random.below(transitions));
    let (a, b) = (random.below(places), random.below(places));
    let arc = |kind, place| Arc { kind, place, weight: 1 };
    match random.below(6) {
        0 => net.transitions[one].push(arc(*random.pick(&[ArcKind::Input, ArcKind::Output]), a)),
        1 => {
            let arcs = &mut net.transitions[one];
            let moved = random.below(arcs.len());
            arcs[moved].place = a;
        }
        2 => _ = net.add_transition(&[a], &[b]),
        3 => net.transitions[one].extend([arc(ArcKind::Input, a), arc(ArcKind::Output, b)]),
        4 => _ = net.add_transition(&[a, random.below(places)], &[b, random.below(places)]),
        _ => {
            let link = net.add_place(0);
            net.transitions[one].push(arc(ArcKind::Output, link));
            net.transitions[other].push(arc(ArcKind::Input, link));
        }
    }
}

/// Whether only the source has a token, no arc is doubled, enters the source or leaves the sink, and
/// each node is on a way from the one to the other.
pub(super) fn is_workflow(net: &PetriNet) -> bool {
    let spreads = |start: usize, from: ArcKind| {
        let mut is_reached: Vec<bool> = (0..net.places.len()).map(|place| place == start).collect();
        let mut waiting: Vec<&Vec<Arc>> = net.transitions.iter().collect();
        while let Some(at) = waiting
            .iter()
            .position(|arcs| arcs.iter().any(|arc| arc.kind == from && is_reached[arc.place]))
        {
            let arcs = waiting.swap_remove(at).iter();
            arcs.filter(|arc| arc.kind != from).for_each(|arc| is_reached[arc.place] = true);
        }
        waiting.is_empty() && !is_reached.contains(&false)
    };
    let is_plain = |arcs: &Vec<Arc>| {
        arcs.iter().enumerate().all(|(at, arc)| {
            let is_outside = [(ArcKind::Output, SOURCE), (ArcKind::Input, SINK)]
                .contains(&(arc.kind, arc.place));
            arc.weight == 1 && !is_outside && !arcs[..at].contains(arc)
        })
    };
    net.places.len() > SINK
        && net.places.iter().enumerate().all(|(at, place)| place.tokens == u32::from(at == SOURCE))
        && net.transitions.iter().all(is_plain)
        && spreads(SOURCE, ArcKind::Input)
        && spreads(SINK, ArcKind::Output)
}

/// The end stays reachable, nothing is left when the sink is marked, and no transition is dead.
pub(super) fn soundness(net: &PetriNet) -> (Formula, Vec<Condition>) {
    let mut conditions = vec![
        Condition::AtMost(Count::Constant(1), Count::Tokens(vec![SINK])),
        Condition::AtMost(Count::Tokens((0..net.places.len()).collect()), Count::Constant(1)),
    ];
    conditions.extend((0..net.transitions.len()).map(|one| Condition::Fireable(vec![one])));
    let atoms: Vec<Formula> =
        atom_names(conditions.len()).iter().map(|name| Formula::atom(name)).collect();
    let and = |a: Formula, b: Formula| Formula::binary(Binary::And, &a, &b);
    let can = |goal: &Formula| Formula::unary(Unary::EF, goal);
    let is_proper = Formula::binary(Binary::Implies, &atoms[0], &atoms[1]);
    let ends_well = Formula::unary(Unary::AG, &and(can(&atoms[0]), is_proper));
    (atoms[2..].iter().map(can).fold(ends_well, and), conditions)
}
