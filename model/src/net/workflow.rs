//! Workflow nets, and the finite witness that a net is unbounded.

use certl_logic::{Binary, Formula, Unary};

use super::atoms::spell;
use super::examination::{Condition, always, atom, join, possibly};
use super::{Net, Proposition, Sum};
use crate::{Error, Obligation};

/// The place where a case starts, and the one where it ends.
#[derive(Clone, Copy)]
struct Ends {
    source: usize,
    sink: usize,
}

impl Net {
    /// The one place with arcs out and none in, and the one with arcs in and none out.
    fn ends(&self) -> Result<Ends, Error> {
        if !self.colours.is_empty() || self.places.len() != self.place_names.nodes.len() {
            return Err(Error::new("soundness is defined for nets without colours"));
        }
        let mut is_filled = vec![false; self.places.len()];
        let mut is_emptied = is_filled.clone();
        for transition in &self.transitions {
            transition.outputs().for_each(|place| is_filled[place as usize] = true);
            transition.inputs.iter().for_each(|arc| is_emptied[arc.place as usize] = true);
        }
        let only = |kind: &str, has: &[bool], lacks: &[bool]| {
            let is_end = |&place: &usize| (has[place] || has.len() == 1) && !lacks[place];
            let found = match (0..has.len()).filter(is_end).collect::<Vec<_>>()[..] {
                [place] => return Ok(place),
                [] => "none".to_owned(),
                [a, b, ..] => format!("`{}` and `{}`", self.places[a], self.places[b]),
            };
            Err(Error::new(format!("a workflow net has one {kind} place, and this has {found}")))
        };
        let source = only("source", &is_emptied, &is_filled)?;
        Ok(Ends { source, sink: only("sink", &is_filled, &is_emptied)? })
    }

    /// The marking that soundness is about: one token on the source.
    pub(crate) fn start_of_case(&self) -> Result<Vec<u32>, Error> {
        let source = self.ends()?.source;
        Ok((0..self.places.len()).map(|place| u32::from(place == source)).collect())
    }

    /// Replaces the initial marking with [`Net::start_of_case`].
    pub(crate) fn start_case(&mut self) -> Result<(), Error> {
        self.start_of_case().map(|marking| self.initial = marking)
    }

    /// A warning, if some node lies on no path from the source to the sink, as the textbooks demand.
    pub(super) fn stray_node(&self) -> Result<Option<String>, Error> {
        let Ends { source, sink } = self.ends()?;
        // The places come first among the nodes, and then the transitions.
        let names: Vec<&String> = self.places.iter().chain(&self.steps).collect();
        let mut after = vec![Vec::new(); names.len()];
        let mut before = after.clone();
        for (node, transition) in (self.places.len()..).zip(&self.transitions) {
            let inputs = transition.inputs.iter().map(|arc| (arc.place as usize, node));
            for (from, to) in inputs.chain(transition.outputs().map(|place| (node, place as usize)))
            {
                after[from].push(to);
                before[to].push(from);
            }
        }
        let (from_source, to_sink) = (reached(&after, source), reached(&before, sink));
        let stray = (0..names.len()).find(|&node| !from_source[node] || !to_sink[node]);
        Ok(stray.map(|node| {
            format!("no workflow net: `{}` is on no path from the source to the sink", names[node])
        }))
    }

    /// Proper completion, place by place, and then the option to complete.
    pub(super) fn completion(&self) -> Result<Vec<Condition>, Error> {
        let sink = self.ends()?.sink;
        let (end, spelt) = (&self.places[sink], spell(&self.places[sink]));
        let proper = |(place, name): (usize, &String)| {
            let at_most = atom(format!("{} <= {}", spell(name), u32::from(place == sink)));
            Condition {
                formula: always(&Formula::binary(Binary::Implies, &atom(spelt.clone()), &at_most)),
                breach: match place == sink {
                    true => format!("improper completion: `{end}` can get a second token"),
                    false => format!("improper completion: `{name}` has a token beside `{end}`"),
                },
            }
        };
        let is_final = [atom(format!("{spelt} = 1")), atom(format!("{} = 1", self.all_tokens()))];
        let option = Condition {
            formula: always(&possibly(&join(Binary::And, is_final))),
            breach: format!("no option to complete: a lone token on `{end}` can get out of reach"),
        };
        Ok(self.places.iter().enumerate().map(proper).chain([option]).collect())
    }

    /// The sum of all places.
    fn all_tokens(&self) -> String {
        let places: Vec<String> = self.place_names.nodes.iter().map(|p| spell(&p.key)).collect();
        places.join(" + ")
    }

    /// Whether more tokens never disable a transition, and never change what it does.
    pub fn is_monotone(&self) -> bool {
        self.transitions.iter().all(|t| t.inhibitors.is_empty() && t.resets.is_empty())
    }

    /// That a marking is reachable, and leads on to one with no fewer tokens anywhere and more on
    /// `place`. The same steps can then be taken again and again, so that place is unbounded.
    ///
    /// The marking lists its places in order. `None` if it does not, or the net is not monotone.
    pub fn growth(&self, marking: &[(u32, u32)], place: u32) -> Option<Obligation> {
        if !self.is_monotone() || !marking.is_sorted_by(|a, b| a.0 < b.0) {
            return None;
        }
        let at_least = |place: u32, tokens: u64| {
            Some(atom(format!("{} >= {tokens}", spell(self.places.get(place as usize)?))))
        };
        let each = marking.iter().map(|&(place, tokens)| at_least(place, tokens.into()));
        let covers = join(Binary::And, each.collect::<Option<Vec<_>>>()?);
        let own = marking.iter().find(|entry| entry.0 == place).map_or(0, |entry| entry.1);
        let larger = join(Binary::And, [covers.clone(), at_least(place, u64::from(own) + 1)?]);
        let total: u64 = marking.iter().map(|entry| u64::from(entry.1)).sum();
        let no_more = atom(format!("{} <= {total}", self.all_tokens()));
        let grows = join(Binary::And, [covers, no_more, possibly(&larger)]);
        Some(Obligation::on_all_paths(always(&Formula::unary(Unary::Not, &grows)), false))
    }

    /// The places of a sum, as an atom spells it, each with its factor.
    pub fn sum(&self, text: &str) -> Option<Sum> {
        let atom = certl_logic::Atom::Expression(format!("{text} >= 0").into());
        match self.proposition(&atom) {
            Ok(Proposition::AtLeastZero(sum)) => Some(sum),
            _ => None,
        }
    }
}

/// For each node, whether the edges lead to it from `start`.
fn reached(edges: &[Vec<usize>], start: usize) -> Vec<bool> {
    let (mut is_reached, mut stack) = (vec![false; edges.len()], vec![start]);
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            stack.extend(&edges[node]);
        }
    }
    is_reached
}
