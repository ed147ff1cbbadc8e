//! Nets of concurrent processes, with the patterns that structural reductions look for.

use super::add_arc;
use crate::Random;
use crate::petri::ArcKind::{Inhibitor, Input, Output};
use crate::petri::PetriNet;

#[derive(Clone, Copy)]
enum Pattern {
    /// Two transitions become one.
    Rendezvous,
    /// Some transitions take from a place, and others give it back.
    Resource,
    /// One transition fills a place that another empties, up to a bound.
    Buffer,
    /// A place that is only emptied, so that something stops.
    Fuel,
    /// A place that is only filled.
    Log,
    /// A transition needs tokens that it leaves.
    Test,
    Inhibition,
    SeriesPlaces,
    SeriesTransitions,
    ForkJoin,
    ParallelPlace,
    /// A copy of a transition, perhaps with all weights doubled.
    ParallelTransition,
    /// Tokens move freely between two places.
    Exchange,
    /// Transitions that would matter, but wait for places that never get a token.
    Siphon,
    /// A transition that changes nothing, or a place with no arc.
    Idle,
    /// A place's tokens and weights are all multiplied.
    Scale,
}

/// A bounded net with few markings.
pub(super) fn generate(has_inhibitors: bool, random: &mut Random) -> PetriNet {
    use Pattern::*;
    let all = [
        Rendezvous,
        Resource,
        Buffer,
        Fuel,
        Log,
        Test,
        SeriesPlaces,
        SeriesTransitions,
        ForkJoin,
        ParallelPlace,
        ParallelTransition,
        Exchange,
        Siphon,
        Idle,
        Scale,
        Inhibition,
    ];
    loop {
        let mut patterns = all[..all.len() - usize::from(!has_inhibitors)].to_vec();
        patterns.retain(|_| random.chance(0.4));
        let is_tiny = random.chance(0.5);
        let mut net = PetriNet::default();
        for _ in 0..random.between(1, if is_tiny { 2 } else { 4 }) {
            let length = if is_tiny { random.between(1, 3) } else { random.long_tailed(2, 12) };
            process(&mut net, length, random);
        }
        let count = if is_tiny { random.below(4) } else { random.long_tailed(2, 24) };
        for _ in (0..count).filter(|_| !patterns.is_empty()) {
            apply(*random.pick(&patterns), &mut net, has_inhibitors, random);
        }
        if net.is_small() {
            return net;
        }
    }
}

/// A line or a cycle of so many transitions, with perhaps some choices.
fn process(net: &mut PetriNet, length: usize, random: &mut Random) {
    let first = net.add_place(*random.pick(&[1, 1, 1, 1, 2, 3]));
    let places = length + usize::from(length == 1 || random.chance(0.3));
    (1..places).for_each(|_| _ = net.add_place(0));
    for step in 0..length {
        net.add_transition(&[first + step], &[first + (step + 1) % places]);
    }
    for _ in 0..random.below(3) {
        net.add_transition(&[first + random.below(places)], &[first + random.below(places)]);
    }
}

fn apply(pattern: Pattern, net: &mut PetriNet, has_inhibitors: bool, random: &mut Random) {
    let (place, count) = (random.below(net.places.len()), net.transitions.len());
    let (one, other) = (random.below(count), random.below(count));
    let weight = *random.pick(&[1, 1, 1, 2, 3]);
    let tokens = weight + random.below(3) as u32;
    match pattern {
        Pattern::Rendezvous if one != other => {
            for arc in net.transitions[other].clone() {
                add_arc(&mut net.transitions[one], arc.kind, arc.place, arc.weight);
            }
            net.transitions.remove(other);
        }
        Pattern::Rendezvous => {}
        Pattern::Resource => {
            let resource = net.add_place(tokens);
            for taker in [one, other] {
                add_arc(&mut net.transitions[taker], Input, resource, weight);
                add_arc(&mut net.transitions[(taker + 1) % count], Output, resource, weight);
            }
        }
        Pattern::Buffer => {
            let (full, taken) = (net.add_place(0), *random.pick(&[1, weight]));
            add_arc(&mut net.transitions[one], Output, full, weight);
            add_arc(&mut net.transitions[other], Input, full, taken);
            if has_inhibitors && random.chance(0.3) {
                add_arc(&mut net.transitions[one], Inhibitor, full, tokens);
            } else {
                let free = net.add_place(tokens);
                add_arc(&mut net.transitions[one], Input, free, weight);
                add_arc(&mut net.transitions[other], Output, free, taken);
            }
        }
        Pattern::Fuel | Pattern::Log => {
            let fuel = net.add_place(random.long_tailed(1, 40) as u32);
            add_arc(&mut net.transitions[one], Input, fuel, weight);
            if matches!(pattern, Pattern::Log) {
                let log = net.add_place(0);
                add_arc(&mut net.transitions[one], Output, log, tokens);
            }
        }
        Pattern::Test => {
            let weight = *random.pick(&[1, weight]);
            add_arc(&mut net.transitions[one], Input, place, weight);
            add_arc(&mut net.transitions[one], Output, place, weight);
        }
        Pattern::Inhibition => add_arc(&mut net.transitions[one], Inhibitor, place, weight),
        Pattern::SeriesPlaces => net.split_place(place),
        Pattern::SeriesTransitions => net.split_transition(one, 1),
        Pattern::ForkJoin => {
            let branches = random.between(2, 3);
            net.split_transition(one, branches);
            for branch in net.places.len() - branches..net.places.len() {
                net.split_place(branch);
            }
        }
        Pattern::ParallelPlace if is_light(net) => {
            net.copy_place(place, weight, random.below(2) as u32)
        }
        Pattern::ParallelTransition if is_light(net) => {
            let mut copy = net.transitions[one].clone();
            copy.iter_mut().for_each(|arc| arc.weight *= weight.min(2));
            net.transitions.push(copy);
        }
        Pattern::Exchange => {
            let side = net.add_place(0);
            net.add_transition(&[place], &[side]);
            net.add_transition(&[side], &[place]);
        }
        Pattern::Siphon => {
            let (a, b) = (net.add_place(0), net.add_place(0));
            net.add_transition(&[a], &[b, place]);
            net.add_transition(&[b, random.below(a)], &[a]);
        }
        Pattern::Idle => match random.below(3) {
            0 => _ = net.add_place(weight - 1),
            1 => _ = net.add_transition(&[], &[]),
            _ => _ = net.add_transition(&[place], &[place]),
        },
        Pattern::Scale if is_light(net) => {
            let factor = *random.pick(&[2, 3, 127, 128, 255, 256, 65_535, 65_536]);
            net.places[place].tokens *= factor;
            let arcs = net.transitions.iter_mut().flatten();
            arcs.filter(|arc| arc.place == place).for_each(|arc| arc.weight *= factor);
        }
        Pattern::ParallelPlace | Pattern::ParallelTransition | Pattern::Scale => {}
    }
}

/// Whether all numbers can be multiplied once more.
fn is_light(net: &PetriNet) -> bool {
    let weights = net.transitions.iter().flatten().map(|arc| arc.weight);
    weights.chain(net.places.iter().map(|place| place.tokens)).all(|number| number < 1000)
}
