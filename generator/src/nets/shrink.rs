//! The questions about nets that are one step simpler than a given one.

use certl_logic::Formula;

use super::{Asked, Condition, Count, MAX_MARKINGS, NetQuery, add_arc, workflow};
use crate::petri::{Arc, ArcKind, PetriNet};
use crate::rewrite::substitute;
use crate::shrink::{smaller_formulas, without_a_stretch};
use crate::{atom_names, operator_count};

/// Above this many nodes, only nodes are taken away: the other steps are too many to try.
const MAX_DETAILED: usize = 80;

impl NetQuery {
    /// Simpler questions of the same examination, boldest steps first.
    pub(crate) fn smaller(&self) -> Vec<NetQuery> {
        let (places, transitions) = self.size();
        let all = |count: usize| (0..count).collect::<Vec<_>>();
        let mut smaller = self.with_smaller_formulas();
        smaller.extend(without_a_stretch(transitions).map(|kept| self.select(&all(places), &kept)));
        smaller.extend(without_a_stretch(places).map(|kept| self.select(&kept, &all(transitions))));
        if places + transitions <= MAX_DETAILED {
            smaller.extend((0..transitions).flat_map(|one| self.contracted(one)));
            smaller.extend((0..places).filter_map(|place| self.bypassed(place)));
            smaller.extend(
                smaller_nets(&self.net)
                    .into_iter()
                    .map(|net| NetQuery { net, asked: self.asked.clone() }),
            );
            smaller.extend(self.with_smaller_conditions());
        }
        // A net that is no longer bounded might have no certified answer.
        let (was_small, examination, measure) =
            (self.net.is_small(), self.examination(), self.measure());
        let is_apt = |query: &NetQuery| {
            query.measure() < measure
                && !query.net.places.is_empty()
                && query.examination() == examination
                && (!query.is_soundness() || workflow::is_workflow(&query.net))
                && (!was_small || query.net == self.net || query.net.explore(MAX_MARKINGS).1)
        };
        smaller.into_iter().map(NetQuery::tidied).filter(is_apt).collect()
    }

    /// What shrinking lowers.
    fn measure(&self) -> [u64; 6] {
        let ((places, transitions), (formula, conditions)) = (self.size(), self.formula());
        let arcs = || self.net.transitions.iter().flatten();
        let count = |count: &Count| match count {
            Count::Constant(value) => u64::from(*value),
            Count::Tokens(places) => (places.len() as u64) << 32,
        };
        let condition = |condition: &Condition| match condition {
            Condition::AtMost(a, b) => 1 + count(a) + count(b),
            Condition::Fireable(transitions) => transitions.len() as u64,
        };
        let numbers =
            arcs().map(|arc| arc.weight).chain(self.net.places.iter().map(|place| place.tokens));
        [
            operator_count(&formula) as u64,
            (places + transitions) as u64,
            formula.nodes().len() as u64,
            arcs().count() as u64,
            numbers.map(u64::from).sum(),
            conditions.iter().map(condition).sum(),
        ]
    }

    fn with_smaller_formulas(&self) -> Vec<NetQuery> {
        let Asked::Formula(formula, conditions) = &self.asked else { return Vec::new() };
        let with = |formula| NetQuery {
            net: self.net.clone(),
            asked: Asked::Formula(formula, conditions.clone()),
        };
        smaller_formulas(formula).into_iter().map(with).collect()
    }

    fn with_smaller_conditions(&self) -> Vec<NetQuery> {
        let Asked::Formula(formula, conditions) = &self.asked else { return Vec::new() };
        let mut smaller = Vec::new();
        for (at, condition) in conditions.iter().enumerate() {
            for simpler in smaller_conditions(condition) {
                let mut conditions = conditions.clone();
                conditions[at] = simpler;
                smaller.push(NetQuery {
                    net: self.net.clone(),
                    asked: Asked::Formula(formula.clone(), conditions),
                });
            }
        }
        smaller
    }

    /// Without a transition from one place to another, and with those two places as one.
    fn contracted(&self, transition: usize) -> Vec<NetQuery> {
        let [a, b] = self.net.transitions[transition][..] else { return Vec::new() };
        let (places, transitions) = self.size();
        let merged = |(gone, kept): (usize, usize)| {
            let mut query = self.clone();
            query.net.places[kept].tokens =
                self.net.places[kept].tokens.saturating_add(self.net.places[gone].tokens);
            let new = |place: usize| if place == gone { kept } else { place };
            for arcs in &mut query.net.transitions {
                std::mem::take(arcs)
                    .iter()
                    .for_each(|arc| add_arc(arcs, arc.kind, new(arc.place), arc.weight));
            }
            query
                .lists(true)
                .into_iter()
                .for_each(|list| list.iter_mut().for_each(|place| *place = new(*place)));
            query.select(&all_but(places, gone), &all_but(transitions, transition))
        };
        [(a.place, b.place), (b.place, a.place)]
            .into_iter()
            .filter(|pair| pair.0 != pair.1)
            .map(merged)
            .collect()
    }

    /// Without a place between just two transitions, and with those two as one.
    fn bypassed(&self, place: usize) -> Option<NetQuery> {
        let (places, transitions) = self.size();
        let touches = |&one: &usize| self.net.transitions[one].iter().any(|arc| arc.place == place);
        let [kept, gone] = (0..transitions).filter(touches).collect::<Vec<_>>()[..] else {
            return None;
        };
        let mut query = self.clone();
        for arc in &self.net.transitions[gone] {
            add_arc(&mut query.net.transitions[kept], arc.kind, arc.place, arc.weight);
        }
        Some(query.select(&all_but(places, place), &all_but(transitions, gone)))
    }

    /// The question about these places and transitions, in this order.
    pub(super) fn select(&self, places: &[usize], transitions: &[usize]) -> NetQuery {
        let positions = |kept: &[usize], count: usize| {
            let mut positions = vec![None; count];
            kept.iter().enumerate().for_each(|(new, &old)| positions[old] = Some(new));
            positions
        };
        let (of_place, of_transition) =
            (positions(places, self.size().0), positions(transitions, self.size().1));
        let arc = |arc: &Arc| Some(Arc { place: of_place[arc.place]?, ..*arc });
        let arcs = |&old: &usize| self.net.transitions[old].iter().filter_map(arc).collect();
        let net = PetriNet {
            places: places.iter().map(|&old| self.net.places[old]).collect(),
            transitions: transitions.iter().map(arcs).collect(),
        };
        let mut query = NetQuery { net, asked: self.asked.clone() };
        for (of_places, positions) in [(true, of_place), (false, of_transition)] {
            for list in query.lists(of_places) {
                *list = list.iter().filter_map(|&old| positions[old]).collect();
                list.sort_unstable();
                list.dedup();
            }
        }
        query
    }

    fn lists(&mut self, of_places: bool) -> Vec<&mut Vec<usize>> {
        let Asked::Formula(_, conditions) = &mut self.asked else { return Vec::new() };
        conditions.iter_mut().flat_map(|condition| condition.lists(of_places)).collect()
    }

    /// With only the conditions that are used, and no empty list, which the contest's XML lacks.
    pub(super) fn tidied(self) -> NetQuery {
        let Asked::Formula(formula, conditions) = &self.asked else { return self };
        let (names, mut kept) = (atom_names(conditions.len()), Vec::new());
        let count = |count: &Count| match count {
            Count::Tokens(places) if places.is_empty() => Count::Constant(0),
            count => count.clone(),
        };
        let mut atoms = Vec::new();
        for (name, condition) in names.iter().zip(conditions) {
            let is_used = formula.atoms().any(|atom| atom.text() == name);
            let condition = match condition {
                Condition::AtMost(a, b) => Some(Condition::AtMost(count(a), count(b))),
                Condition::Fireable(some) => (!some.is_empty()).then(|| condition.clone()),
            };
            atoms.push(condition.filter(|_| is_used).map_or(
                Formula::constant(false),
                |condition| {
                    kept.push(condition);
                    Formula::atom(&names[kept.len() - 1])
                },
            ));
        }
        let formula = substitute(formula, |old| {
            Some(atoms[names.iter().position(|name| name == old)?].clone())
        });
        NetQuery { asked: Asked::Formula(formula, kept), ..self }
    }
}

fn all_but(count: usize, gone: usize) -> Vec<usize> {
    (0..count).filter(|&kept| kept != gone).collect()
}

fn lower(number: u32) -> Vec<u32> {
    let mut lower = vec![0, 1, number / 2, number.saturating_sub(1)];
    lower.retain(|&lower| lower < number);
    lower.sort_unstable();
    lower.dedup();
    lower
}

/// Nets with an arc less, a lower weight or fewer tokens, or that have fired a transition and lost it.
fn smaller_nets(net: &PetriNet) -> Vec<PetriNet> {
    let mut smaller = Vec::new();
    let mut add = |change: &dyn Fn(&mut PetriNet)| {
        let mut net = net.clone();
        change(&mut net);
        net.transitions.iter_mut().for_each(|arcs| arcs.retain(|arc| arc.weight > 0));
        smaller.push(net);
    };
    let initial: Vec<u32> = net.places.iter().map(|place| place.tokens).collect();
    for (one, arcs) in net.transitions.iter().enumerate() {
        if initial.iter().all(|&tokens| tokens < 1 << 30)
            && let Some(marking) = net.fire(arcs, &initial)
        {
            add(&|net| {
                net.places
                    .iter_mut()
                    .zip(&marking)
                    .for_each(|(place, &tokens)| place.tokens = tokens);
                net.transitions[one].retain(|arc| arc.kind != ArcKind::Output);
            });
        }
        for (at, arc) in arcs.iter().enumerate() {
            lower(arc.weight)
                .into_iter()
                .for_each(|weight| add(&|net| net.transitions[one][at].weight = weight));
        }
    }
    for (place, &tokens) in initial.iter().enumerate() {
        lower(tokens).into_iter().for_each(|tokens| add(&|net| net.places[place].tokens = tokens));
        let weights = net.transitions.iter().flatten().filter(|arc| arc.place == place);
        if let Some(unit) = weights.map(|arc| arc.weight).min().filter(|&unit| unit > 1) {
            add(&|net| {
                net.places[place].tokens /= unit;
                let arcs = net.transitions.iter_mut().flatten();
                arcs.filter(|arc| arc.place == place).for_each(|arc| arc.weight /= unit);
            });
        }
    }
    smaller
}

fn smaller_conditions(condition: &Condition) -> Vec<Condition> {
    let shorter = |list: &[usize]| -> Vec<Vec<usize>> {
        without_a_stretch(list.len())
            .map(|kept| kept.iter().map(|&at| list[at]).collect())
            .collect()
    };
    let counts = |count: &Count| -> Vec<Count> {
        match count {
            Count::Constant(value) => lower(*value).into_iter().map(Count::Constant).collect(),
            Count::Tokens(places) => shorter(places).into_iter().map(Count::Tokens).collect(),
        }
    };
    match condition {
        Condition::Fireable(some) => shorter(some).into_iter().map(Condition::Fireable).collect(),
        Condition::AtMost(a, b) => {
            let left = counts(a).into_iter().map(|a| Condition::AtMost(a, b.clone()));
            left.chain(counts(b).into_iter().map(|b| Condition::AtMost(a.clone(), b))).collect()
        }
    }
}
