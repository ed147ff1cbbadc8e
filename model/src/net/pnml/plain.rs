//! Makes a net of a drawing whose labels are numbers. PIPE's classes of tokens each get a copy of
//! every place, and an operator gets a transition for each of its branches.

use roxmltree::Node as Element;

use super::labels::Count;
use super::operators::Branch;
use super::{Drawing, DrawnArc};
use crate::Error;
use crate::net::coloured::add_places;
use crate::net::transition::{Link, Role};
use crate::net::{Arc, Net, Transition};
use crate::xml::{elements, name};

/// PIPE's dialog has room for far fewer.
const MAX_CLASSES: usize = 100;

pub(super) fn lower(drawing: &Drawing, net: &mut Net) -> Result<(), Error> {
    let marking = |place: &super::DrawnNode| drawing.counts(place.element, "initialMarking");
    let markings = drawing.places.iter().map(|place| Ok(marking(place)?.unwrap_or_default()));
    let markings: Vec<Vec<Count>> = markings.collect::<Result<_, Error>>()?;
    let weights = drawing.arcs.iter().map(|arc| drawing.weights(arc));
    let weights: Vec<Vec<Count>> = weights.collect::<Result<_, _>>()?;
    let classes = Classes::new(drawing, markings.iter().chain(&weights).flatten())?;

    let mut capacities = Vec::new();
    for (number, (place, marking)) in (0..).zip(drawing.places.iter().zip(&markings)) {
        let tokens = classes.by_class(place.element, marking)?;
        let capacity = drawing.capacity(place.element, tokens[0])?;
        if capacity.is_some() && classes.are_several() {
            let message = "a capacity is not supported beside several colours of token";
            return Err(drawing.error(place.element, message));
        }
        capacities.push(capacity);
        let name = |class: u32| classes.names[class as usize].clone();
        let colours = classes.are_several().then_some(&name as &dyn Fn(u32) -> String);
        add_places(net, number, &tokens, colours, |_| true)
            .map_err(|message| drawing.error(place.element, message))?;
    }

    let (mut links, mut done) = (Vec::new(), 0);
    for (number, transition) in (0..).zip(&drawing.transitions) {
        let count = drawing.arcs[done..].iter().take_while(|arc| arc.transition == number).count();
        let (arcs, weights) = (&drawing.arcs[done..][..count], &weights[done..][..count]);
        done += count;
        let first = net.transitions.len() as u32;
        for branch in drawing.branches(transition.element, arcs)? {
            links.clear();
            for (arc, weights) in arcs.iter().zip(weights).filter(|(arc, _)| branch.uses(arc)) {
                classes.link(arc, weights, &mut links)?;
            }
            links.sort_unstable();
            let capacity = |place: u32| capacities[place as usize / classes.len()];
            let lowered = Transition::from_links(&links, capacity);
            net.transitions.push(lowered.map_err(|why| drawing.error(transition.element, why))?);
            net.steps.push(title(net, number, branch));
        }
        net.transition_names.nodes[number as usize].members = first..net.transitions.len() as u32;
    }
    Ok(())
}

fn title(net: &Net, transition: u32, branch: Branch) -> String {
    let mut title = net.transition_names.nodes[transition as usize].title();
    for (word, place) in [(" from ", branch.input), (" to ", branch.output)] {
        if let Some(place) = place {
            title = title + word + &net.place_names.nodes[place as usize].key;
        }
    }
    title
}

/// The classes of which some label has a token. Up to one, they make no difference.
struct Classes<'a> {
    drawing: &'a Drawing<'a>,
    names: Vec<String>,
}

impl<'a> Classes<'a> {
    fn new(drawing: &'a Drawing, counts: impl Iterator<Item = &'a Count>) -> Result<Self, Error> {
        let mut names: Vec<String> = Vec::new();
        for (class, _) in counts.filter(|count| count.1 > 0) {
            if let Some(class) = class.as_ref().filter(|class| !names.contains(class)) {
                names.push(class.clone());
            }
            if names.len() > MAX_CLASSES {
                let message = format!("more than {MAX_CLASSES} colours of token");
                return Err(drawing.error(drawing.root, message));
            }
        }
        let is_switched_off = |class: &Element| {
            matches!(name(*class), "token" | "tokenclass")
                && class.attribute("enabled") == Some("false")
                && names.iter().any(|used| class.attribute("id") == Some(used))
        };
        let mut declared = elements(drawing.root).flat_map(elements).chain(elements(drawing.root));
        match declared.find(is_switched_off) {
            Some(class) => {
                Err(drawing.error(class, "this colour of token is used, but not enabled"))
            }
            None => Ok(Classes { drawing, names }),
        }
    }

    fn len(&self) -> usize {
        self.names.len().max(1)
    }

    fn are_several(&self) -> bool {
        self.names.len() > 1
    }

    /// How many tokens of each class a label has.
    fn by_class(&self, element: Element, counts: &[Count]) -> Result<Vec<u32>, Error> {
        let mut tokens = vec![0; self.len()];
        for (class, count) in counts.iter().filter(|count| count.1 > 0) {
            let at = self.names.iter().position(|name| Some(name) == class.as_ref());
            match at.or((!self.are_several()).then_some(0)) {
                Some(at) if tokens[at] == 0 => tokens[at] = *count,
                Some(_) => return Err(self.drawing.error(element, "a colour is counted twice")),
                None => {
                    return Err(self.drawing.error(element, "say which colour of token this is"));
                }
            }
        }
        Ok(tokens)
    }

    fn link(&self, arc: &DrawnArc, weights: &[Count], links: &mut Vec<Link>) -> Result<(), Error> {
        let element = arc.element.unwrap_or(self.drawing.root);
        let weights = match (arc.role, weights) {
            // With no colour named, such an arc is about all of them.
            (Role::Reset, _) | (Role::Inhibit, [(None, 1)]) => vec![1; self.len()],
            (Role::Inhibit, _) if self.are_several() => {
                let message = "PIPE's versions differ on an inhibitor arc with colours";
                return Err(self.drawing.error(element, message));
            }
            _ => self.by_class(element, weights)?,
        };
        if arc.role == Role::Inhibit && weights[0] == 0 {
            return Err(self.drawing.error(element, "an inhibitor arc has a positive weight"));
        }
        let places = arc.place * self.len() as u32..;
        links.extend(places.zip(weights).map(|(place, weight)| (Arc { place, weight }, arc.role)));
        Ok(())
    }
}
