//! Reads place/transition nets in PNML, as the standard has it and as editors save it.

use std::collections::{BTreeMap, HashMap};

use roxmltree::Node as Element;

use super::{Arc, Names, Net, Transition};
use crate::xml::{self, child, elements, name};
use crate::{Error, Source, suggestion};

const COLOURED: &str = "coloured nets are not supported; unfold this one to a place/transition net";

/// What an id stands for.
#[derive(Clone, Copy)]
enum Target<'a> {
    Place(u32),
    Transition(usize),
    Reference(&'a str),
}

/// The arcs between one transition and one place.
#[derive(Clone, Copy, Default)]
struct Weights {
    taken: u64,
    given: u64,
    read: u64,
    inhibited: Option<u32>,
    is_reset: bool,
}

struct Reader<'a, 'i> {
    source: &'a Source,
    ids: HashMap<&'a str, Target<'a>>,
    places: Vec<(String, Option<String>)>,
    transitions: Vec<(String, Option<String>)>,
    initial: Vec<u32>,
    capacities: Vec<Option<u32>>,
    arcs: Vec<Element<'a, 'i>>,
    /// The priority and the timing of the first transition, which all must share.
    precedence: Option<[Option<String>; 2]>,
}

pub(crate) fn read_pnml(source: &Source) -> Result<Net, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let nets: Vec<Element> = elements(root).filter(|&node| name(node) == "net").collect();
    let net = match nets[..] {
        [] if name(root) == "net" => root,
        [] => return Err(xml::error(source, root, "expected `<pnml>` with a `<net>` in it")),
        [net] => net,
        [_, second, ..] => {
            return Err(xml::error(source, second, "a second net; save each to a file of its own"));
        }
    };
    let kind = net.attribute("type").unwrap_or("").to_lowercase();
    if ["symmetric", "highlevel", "hlpn", "hlcore", "colo"].iter().any(|word| kind.contains(word)) {
        return Err(xml::error(source, net, COLOURED));
    }
    let (ids, places, transitions, initial, capacities, arcs) = Default::default();
    let mut reader =
        Reader { source, ids, places, transitions, initial, capacities, arcs, precedence: None };
    reader.page(net)?;
    reader.finish()
}

/// The value of a label: in `<text>`, in `<value>`, right in the element, or in an attribute.
fn label(node: Element, wanted: &str) -> Option<String> {
    let Some(label) = child(node, wanted) else {
        return node.attribute(wanted).map(|value| value.trim().to_owned());
    };
    let inner = child(label, "text").or_else(|| child(label, "value")).unwrap_or(label);
    let attribute = label.attribute("value").map(str::to_owned);
    attribute.or_else(|| Some(xml::text(inner))).filter(|value| !value.is_empty())
}

impl<'a, 'i> Reader<'a, 'i> {
    fn error(&self, node: Element, message: impl Into<String>) -> Error {
        xml::error(self.source, node, message)
    }

    fn attribute(&self, node: Element<'a, 'i>, wanted: &str) -> Result<&'a str, Error> {
        let missing = || self.error(node, format!("`<{}>` has no `{wanted}`", name(node)));
        node.attribute(wanted).ok_or_else(missing)
    }

    fn declare(&mut self, node: Element<'a, 'i>, target: Target<'a>) -> Result<String, Error> {
        let id = self.attribute(node, "id")?;
        match self.ids.insert(id, target) {
            Some(_) => Err(self.error(node, format!("the id `{id}` is used twice"))),
            None => Ok(id.to_owned()),
        }
    }

    fn page(&mut self, page: Element<'a, 'i>) -> Result<(), Error> {
        for node in elements(page) {
            if matches!(name(node), "place" | "transition" | "arc") {
                self.refuse_extensions(node)?;
            }
            match name(node) {
                "page" => self.page(node)?,
                "place" => {
                    let id = self.declare(node, Target::Place(self.places.len() as u32))?;
                    self.places.push((id, label(node, "name")));
                    let tokens = self.count(node, "initialMarking")?.unwrap_or(0);
                    let capacity = self.count(node, "capacity")?.filter(|&capacity| capacity > 0);
                    if capacity.is_some_and(|capacity| tokens > capacity) {
                        return Err(self.error(node, "this place starts above its capacity"));
                    }
                    self.initial.push(tokens);
                    self.capacities.push(capacity);
                }
                "transition" => {
                    let id = self.declare(node, Target::Transition(self.transitions.len()))?;
                    self.transitions.push((id, label(node, "name")));
                    let precedence = [label(node, "priority"), label(node, "timed")];
                    if *self.precedence.get_or_insert_with(|| precedence.clone()) != precedence {
                        let message = "priorities, and immediate beside timed transitions, are \
                                       not supported";
                        return Err(self.error(node, message));
                    }
                }
                "referencePlace" | "referenceTransition" => {
                    self.declare(node, Target::Reference(self.attribute(node, "ref")?))?;
                }
                "arc" => self.arcs.push(node),
                other if other.to_lowercase().ends_with("arc") || other == "module" => {
                    return Err(self.error(node, format!("`<{other}>` is not supported")));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Refuses the labels that would change the firing rule.
    fn refuse_extensions(&self, node: Element) -> Result<(), Error> {
        for part in elements(node) {
            match name(part) {
                "hlinitialMarking" | "hlinscription" | "condition" => {
                    return Err(self.error(part, COLOURED));
                }
                "delay" | "interval" => return Err(self.error(part, "time nets are not supported")),
                _ => {}
            }
        }
        if label(node, "invariant").is_some_and(|invariant| !invariant.contains("inf")) {
            return Err(self.error(node, "time nets are not supported"));
        }
        Ok(())
    }

    /// A number of tokens. PIPE writes it after the name of the token class: `Default,1`.
    fn count(&self, node: Element, wanted: &str) -> Result<Option<u32>, Error> {
        let Some(text) = label(node, wanted) else {
            let is_layout =
                |part: Element| ["graphics", "toolspecific", "text", "value"].contains(&name(part));
            return match child(node, wanted).and_then(|l| elements(l).find(|&p| !is_layout(p))) {
                Some(part) => Err(self.error(part, format!("expected `<text>` in `<{wanted}>`"))),
                None => Ok(None),
            };
        };
        let digits = match text.split(',').collect::<Vec<_>>()[..] {
            [class, digits] if class.starts_with(char::is_alphabetic) => digits.trim(),
            [class, _, _, _, ..] if class.starts_with(char::is_alphabetic) => {
                return Err(self.error(node, COLOURED));
            }
            _ => &text,
        };
        digits.parse().map(Some).map_err(|_| {
            let message = format!("`{text}` is not a whole number from 0 to {}", u32::MAX);
            self.error(child(node, wanted).unwrap_or(node), message)
        })
    }

    /// The place or transition at one end of an arc, through any reference nodes.
    fn end(&self, arc: Element<'a, 'i>, end: &str) -> Result<Target<'a>, Error> {
        const MAX_REFERENCES: usize = 1000;
        let mut id = self.attribute(arc, end)?;
        for _ in 0..=MAX_REFERENCES {
            match self.ids.get(id) {
                Some(&Target::Reference(next)) => id = next,
                Some(&target) => return Ok(target),
                None => {
                    let known = self.places.iter().chain(&self.transitions).map(|node| &node.0);
                    let hint = suggestion(id, known);
                    return Err(self.error(arc, format!("no place or transition `{id}`{hint}")));
                }
            }
        }
        Err(self.error(arc, format!("the references through `{id}` form a cycle")))
    }

    fn arc(&self, arc: Element<'a, 'i>, all: &mut [BTreeMap<u32, Weights>]) -> Result<(), Error> {
        let (place, transition, is_input) =
            match (self.end(arc, "source")?, self.end(arc, "target")?) {
                (Target::Place(p), Target::Transition(t)) => (p, t, true),
                (Target::Transition(t), Target::Place(p)) => (p, t, false),
                _ => return Err(self.error(arc, "an arc must join a place and a transition")),
            };
        // TAPAAL gives the weight in an attribute, and a time interval as the inscription.
        let inscription = arc.attribute("inscription").filter(|text| text.starts_with(['[', '(']));
        if inscription.is_some_and(|interval| interval.replace(' ', "") != "[0,inf)") {
            return Err(self.error(arc, "time nets are not supported"));
        }
        let weight = match self.count(arc, "weight")? {
            None if inscription.is_none() => self.count(arc, "inscription")?.unwrap_or(1),
            weight => weight.unwrap_or(1),
        };
        let kind = label(arc, "type").or_else(|| label(arc, "arctype")).unwrap_or_default();
        let weights = all[transition].entry(place).or_default();
        match (kind.to_lowercase().as_str(), is_input) {
            ("" | "normal" | "timed", true) => weights.taken += u64::from(weight),
            ("" | "normal" | "timed", false) => weights.given += u64::from(weight),
            ("reset", _) => weights.is_reset = true,
            ("read" | "test", true) => weights.read = weights.read.max(weight.into()),
            ("inhibitor" | "inhibition" | "tapninhibitor", true) if weight > 0 => {
                weights.inhibited = Some(weights.inhibited.map_or(weight, |w| w.min(weight)));
            }
            ("inhibitor" | "inhibition" | "tapninhibitor" | "read" | "test", _) => {
                let message = "this kind of arc leads from a place, and has a positive weight";
                return Err(self.error(arc, message));
            }
            _ => return Err(self.error(arc, format!("arcs of type `{kind}` are not supported"))),
        }
        if weights.taken.max(weights.given) > u64::from(u32::MAX) {
            return Err(self.error(arc, format!("the weights add up to more than {}", u32::MAX)));
        }
        Ok(())
    }

    fn finish(self) -> Result<Net, Error> {
        let mut all = vec![BTreeMap::new(); self.transitions.len()];
        self.arcs.iter().try_for_each(|&arc| self.arc(arc, &mut all))?;
        Ok(Net {
            places: Names::new(&self.places),
            transition_names: Names::new(&self.transitions),
            transitions: all.iter().map(|arcs| transition(arcs, &self.capacities)).collect(),
            initial: self.initial,
        })
    }
}

fn transition(arcs: &BTreeMap<u32, Weights>, capacities: &[Option<u32>]) -> Transition {
    let mut transition = Transition::default();
    for (&place, weights) in arcs {
        let weight = weights.taken.max(weights.read) as u32;
        let added = weights.given as i64 - weights.taken as i64;
        // A capacity is tested after firing, which an inhibitor arc can tell beforehand.
        let full = capacities[place as usize].and_then(|capacity| match weights.is_reset {
            true => (weights.given > capacity.into()).then_some(0),
            false => (added > 0).then(|| (i64::from(capacity) - added + 1).max(0) as u32),
        });
        let inhibited = weights.inhibited.into_iter().chain(full).min();
        transition.inputs.extend((weight > 0).then_some(Arc { place, weight }));
        transition.inhibitors.extend(inhibited.map(|weight| Arc { place, weight }));
        if weights.is_reset {
            transition.resets.push(Arc { place, weight: weights.given as u32 });
        } else if added != 0 {
            transition.effect.push((place, added));
        }
    }
    transition
}
