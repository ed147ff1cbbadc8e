//! The kinds of arc, and their ends.

use roxmltree::Node as Element;

use super::labels::{is_interval, label};
use super::pages::{Pages, Target};
use super::screen::TIME;
use super::{Dialect, DrawnArc};
use crate::Error;
use crate::net::transition::Role;
use crate::xml::name;

impl<'a> Pages<'a> {
    pub fn arc(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        // A saved half of a transport arc has the number of its pair after the interval.
        let is_timed = |text: &str| {
            is_interval(text.trim()) && text.replace(' ', "").split(':').next() != Some("[0,inf)")
        };
        if element.attribute("inscription").is_some_and(is_timed)
            || label(element, "inscription").is_some_and(|text| is_timed(&text))
        {
            return Err(self.error(element, TIME));
        }
        let (source, target) = (self.end(element, "source")?, self.end(element, "target")?);
        if name(element) == "transportArc" {
            let transition = self.end(element, "transition")?;
            self.join(element, source, transition)?;
            return self.join(element, transition, target);
        }
        self.join(element, source, target)
    }

    fn join(&mut self, element: Element<'a, 'a>, from: Target, to: Target) -> Result<(), Error> {
        let (place, transition, is_input) = match (from, to) {
            (Target::Place(p), Target::Transition(t) | Target::Wrapped(t)) => (p, t, true),
            (Target::Transition(t), Target::Place(p)) => (p, t, false),
            (Target::Wrapped(t), Target::Place(p)) => (p, t + 1, false),
            (Target::Place(_), Target::Replaced) | (Target::Replaced, Target::Place(_)) => {
                return Ok(());
            }
            _ => return Err(self.error(element, "an arc must join a place and a transition")),
        };
        let own = (name(element) == "inhibitorArc").then(|| "inhibitor".to_owned());
        let mut kinds =
            [own, label(element, "type"), label(element, "arctype")].into_iter().flatten();
        let kind = kinds.next().unwrap_or_default();
        if let Some(other) = kinds.find(|other| !other.eq_ignore_ascii_case(&kind)) {
            return Err(self.error(element, format!("this arc is both `{kind}` and `{other}`")));
        }
        // Yasper draws these from the transition to the place.
        let may_test = is_input || self.drawing.dialect == Dialect::Yasper;
        let roles: &[Role] = match kind.to_lowercase().as_str() {
            "" | "normal" | "timed" | "transport" if is_input => &[Role::Take],
            "" | "normal" | "timed" | "transport" => &[Role::Give],
            "biflow" => &[Role::Take, Role::Give],
            "reset" => &[Role::Reset],
            "read" | "test" if may_test => &[Role::Read],
            "inhibitor" | "inhibition" | "tapninhibitor" if may_test => &[Role::Inhibit],
            "read" | "test" | "inhibitor" | "inhibition" | "tapninhibitor" => {
                return Err(self.error(element, "this kind of arc leads from a place"));
            }
            _ => {
                return Err(self.error(element, format!("arcs of type `{kind}` are not supported")));
            }
        };
        let arc = |&role| DrawnArc { element: Some(element), place, transition, role };
        self.drawing.arcs.extend(roles.iter().map(arc));
        Ok(())
    }

    /// Entering a wrapped subprocess marks its start place, and leaving it takes from its end place.
    pub fn connect_wrapped(&mut self) -> Result<(), Error> {
        if self.wrapped.is_empty() {
            return Ok(());
        }
        let mut is_filled = vec![false; self.drawing.places.len()];
        let mut is_emptied = is_filled.clone();
        for arc in &self.drawing.arcs {
            is_filled[arc.place as usize] |= arc.role == Role::Give;
            is_emptied[arc.place as usize] |= arc.role == Role::Take;
        }
        for (page, enter, places) in std::mem::take(&mut self.wrapped) {
            let without = |flags: &[bool]| -> Vec<u32> {
                places.iter().copied().filter(|&place| !flags[place as usize]).collect()
            };
            let (&[start], &[end]) = (&without(&is_filled)[..], &without(&is_emptied)[..]) else {
                return Err(
                    self.error(page, "a subprocess needs one start place and one end place")
                );
            };
            for &place in &places {
                let element = self.drawing.places[place as usize].element;
                if self.drawing.number(element, "initialMarking")? > 0 {
                    return Err(self.error(element, "tokens inside a subprocess are not supported"));
                }
            }
            self.drawing.arcs.extend([
                DrawnArc { element: None, place: start, transition: enter, role: Role::Give },
                DrawnArc { element: None, place: end, transition: enter + 1, role: Role::Take },
            ]);
        }
        Ok(())
    }
}
