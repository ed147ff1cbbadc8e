//! What TAPAAL adds to PNML: components that share places and transitions, constants and queries.

use certl_logic::{Node, Unary};
use roxmltree::Node as Element;

use super::Drawing;
use super::labels::label;
use super::pages::{Pages, Target};
use super::screen::TIME;
use crate::net::names::Identity;
use crate::net::queries::GAME;
use crate::net::{Net, contest};
use crate::position::Locator;
use crate::xml::{child, elements, name};
use crate::{Error, Kind, Property};

/// What the file's `<feature>` says of itself.
pub(super) fn feature(root: Element, wanted: &str) -> Option<bool> {
    child(root, "feature")?.attribute(wanted).map(|value| value == "true")
}

impl<'a> Pages<'a> {
    /// Reads an element that only TAPAAL writes, and says whether this is one.
    pub fn tapaal_part(&mut self, element: Element<'a, 'a>) -> Result<bool, Error> {
        match name(element) {
            "shared-place" | "shared-transition" => self.share(element)?,
            "constant" => {
                let value = self.attribute(element, "value")?;
                self.drawing.constants.insert(self.attribute(element, "name")?, value);
            }
            "feature" => {
                let known = ["isTimed", "isColored", "isGame", "isStochastic"];
                self.screen.labels(element, &known)?;
                for (feature, reason) in [("isGame", GAME), ("isStochastic", TIME)] {
                    if element.attribute(feature) == Some("true") {
                        return Err(self.error(element, reason));
                    }
                }
            }
            _ => return Ok(is_query(element)),
        }
        Ok(true)
    }

    /// A shared place is always there. A shared transition is there once a component has it.
    fn share(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        let shared = self.attribute(element, "name")?;
        let (kind, target) = if name(element) == "shared-place" {
            self.screen.place(element)?;
            let identity = Identity { id: shared.to_owned(), ..Identity::default() };
            ("place", Some(self.add_place(element, identity)))
        } else {
            self.screen.transition(element)?;
            ("transition", None)
        };
        match self.shared.insert((kind, shared), target) {
            Some(_) => Err(self.error(element, format!("`{shared}` is shared twice"))),
            None => Ok(()),
        }
    }

    pub fn components(&mut self, nets: &[Element<'a, 'a>]) -> Result<(), Error> {
        let active = || nets.iter().filter(|net| net.attribute("active") != Some("false"));
        let is_alone = active().count() == 1;
        for &net in active() {
            self.component = net.attribute("id").map(|id| (id, is_alone));
            if self.component.is_none() && !is_alone {
                return Err(self.error(net, "this component has no `id`"));
            }
            self.net(net)?;
        }
        for identities in [&self.identities.places, &self.identities.transitions] {
            let mut seen = std::collections::HashSet::new();
            if let Some(twice) = identities.iter().find(|identity| !seen.insert(&identity.id)) {
                return Err(self.error(nets[0], format!("the name `{}` is used twice", twice.id)));
            }
        }
        match active().next() {
            Some(_) => Ok(()),
            None => Err(self.error(nets[0], "no component is active")),
        }
    }

    /// Queries say `Component.Place`. The bare name does too, where no other node has it.
    pub fn in_component(&self, identity: Identity) -> Identity {
        let Some((component, is_alone)) = self.component else { return identity };
        let name = identity.name.unwrap_or_else(|| identity.id.clone());
        let full = format!("{component}.{name}");
        match is_alone {
            true => Identity { id: identity.id, aliases: vec![full], name: Some(name) },
            false => Identity { id: full, aliases: Vec::new(), name: Some(name) },
        }
    }

    /// If a component's node has the name of a shared one, it is that node. Says whether it is.
    pub fn join_shared(&mut self, element: Element<'a, 'a>) -> Result<bool, Error> {
        if self.shared.is_empty() {
            return Ok(false);
        }
        let shared = element.attribute("name").unwrap_or(self.attribute(element, "id")?);
        let key = (name(element), shared);
        let target = match self.shared.get(&key) {
            None => return Ok(false),
            Some(&Some(target)) => target,
            Some(None) => {
                let identity = Identity { id: shared.to_owned(), ..Identity::default() };
                Target::Transition(self.add_transition(element, identity))
            }
        };
        self.shared.insert(key, Some(target));
        let alias = self.component.map(|(component, _)| format!("{component}.{shared}"));
        if let Target::Place(place) = target {
            self.identities.places[place as usize].aliases.extend(alias);
        } else if let Target::Transition(transition) = target {
            self.identities.transitions[transition as usize].aliases.extend(alias);
            let node = &mut self.drawing.transitions[transition as usize];
            node.copies.extend((node.element != element).then_some(element));
        }
        self.declare(element, target).map(|()| true)
    }
}

fn is_query(element: Element) -> bool {
    name(element) == "query" || (name(element) == "queries" && element.has_attribute("query"))
}

/// Makes the active queries the net's own properties. One that cannot be read is `unknown`, with
/// the reason, so that it does not stand in the way of the others.
pub(super) fn add_queries(drawing: &Drawing, net: &mut Net) {
    let outer = elements(drawing.root);
    let inner = elements(drawing.root).filter(|&element| name(element) == "net").flat_map(elements);
    let mut locator = Locator::new(drawing.source);
    for query in outer.chain(inner).filter(|&element| is_query(element)) {
        if query.attribute("active") == Some("false") {
            continue;
        }
        let title = label(query, "name").unwrap_or_default();
        let mut property = read_query(drawing, query, net).unwrap_or_else(|error| {
            let text = query.attribute("query").or(query.attribute("type")).unwrap_or("query");
            Property::unsupported("", text, &error.to_string())
        });
        let needs_progress = property.formula.as_ref().is_ok_and(|formula| {
            matches!(formula.node(formula.root()), Node::Unary(Unary::AF | Unary::EG, _))
        });
        if needs_progress && feature(drawing.root, "isTimed") == Some(true) {
            net.warn([format!(
                "the net is marked as timed, and is read without time: for `{title}`, no run \
                 waits forever"
            )]);
        }
        property.name = title;
        net.properties.push(property.at(locator.of(crate::xml::text_from(query))));
    }
}

fn read_query(drawing: &Drawing, query: Element, net: &mut Net) -> Result<Property, Error> {
    let kind = query.attribute("type").unwrap_or("CTL");
    if !matches!(kind, "CTL" | "LTL" | "Default") {
        return Err(drawing.error(query, format!("queries of type `{kind}` are not supported")));
    }
    let mut property = match query.attribute("query") {
        Some(text) if child(query, "formula").is_none() => {
            Property::new("", net.query(text).map_err(|error| drawing.error(query, error.message))?)
        }
        _ => contest::read_formula(drawing.source, net, query)?,
    };
    if kind == "LTL" && property.kind == Kind::Ctl {
        property.kind = Kind::Ltl;
    }
    Ok(property)
}
