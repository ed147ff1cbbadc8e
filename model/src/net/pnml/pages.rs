//! Puts a file's pages, references, subprocesses and components together to one [`Drawing`].

use std::collections::{HashMap, HashSet};

use roxmltree::Node as Element;
use rustc_hash::FxHashMap;

use super::labels::label;
use super::screen::{Screen, notes};
use super::{Dialect, Drawing, DrawnNode, Identities};
use crate::net::names::Identity;
use crate::xml::{self, child, elements, name};
use crate::{Error, Source, suggestion};

const MAX_REFERENCES: usize = 1000;

/// What an id stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target<'a> {
    Place(u32),
    Transition(u32),
    Reference(&'a str),
    /// A transition that its page replaces. Its arcs are drawn again on that page.
    Replaced,
    /// A transition whose page has places of its own to start and end at. Its input arcs go to the
    /// transition with this number, and its output arcs start at the next.
    Wrapped(u32),
}

/// A subprocess of WoPeD: a transition, and the page with its content.
#[derive(Clone, Copy)]
struct Subprocess<'a> {
    transition: Element<'a, 'a>,
    page: Element<'a, 'a>,
}

pub(super) struct Pages<'a> {
    pub drawing: Drawing<'a>,
    pub identities: Identities,
    pub screen: Screen<'a>,
    /// The ids of the net, or of the component that is being read.
    pub ids: FxHashMap<&'a str, Target<'a>>,
    /// Arcs and references whose ends are not yet looked up.
    arcs: Vec<Element<'a, 'a>>,
    references: Vec<Element<'a, 'a>>,
    /// For each wrapped subprocess: its page, its first transition, and the places on that page.
    pub wrapped: Vec<(Element<'a, 'a>, u32, Vec<u32>)>,
    /// TAPAAL's shared places and transitions by name, each once it is in the drawing.
    pub shared: HashMap<(&'a str, &'a str), Option<Target<'a>>>,
    /// The name of TAPAAL's component that is being read, and whether it is the only one.
    pub component: Option<(&'a str, bool)>,
}

impl<'a> Pages<'a> {
    pub fn new(source: &'a Source, root: Element<'a, 'a>, dialect: Dialect) -> Self {
        let drawing = Drawing {
            source,
            root,
            dialect,
            places: Vec::new(),
            transitions: Vec::new(),
            arcs: Vec::new(),
            declarations: Vec::new(),
            constants: HashMap::new(),
        };
        Pages {
            drawing,
            identities: Identities::default(),
            screen: Screen::new(source, dialect),
            ids: FxHashMap::default(),
            arcs: Vec::new(),
            references: Vec::new(),
            wrapped: Vec::new(),
            shared: HashMap::new(),
            component: None,
        }
    }

    pub fn read(&mut self, nets: &[Element<'a, 'a>]) -> Result<(), Error> {
        let root = self.drawing.root;
        for element in elements(root).filter(|_| name(root) != "net") {
            match name(element) {
                "net" => {}
                "declaration" => self.drawing.declarations.push(element),
                _ if self.tapaal_part(element)? => {}
                _ => self.screen.other(element)?,
            }
        }
        match nets {
            _ if self.drawing.dialect == Dialect::Tapaal => self.components(nets),
            [_, second, ..] => {
                Err(self.error(*second, "a second net; save each to a file of its own"))
            }
            _ => nets.iter().try_for_each(|&net| self.net(net)),
        }
    }

    pub fn finish(mut self) -> Result<(Drawing<'a>, Identities, Screen<'a>), Error> {
        self.connect_wrapped()?;
        self.drawing.arcs.sort_by_key(|arc| arc.transition);
        self.screen.finish();
        Ok((self.drawing, self.identities, self.screen))
    }

    pub fn error(&self, element: Element, message: impl Into<String>) -> Error {
        self.drawing.error(element, message)
    }

    pub fn attribute(&self, element: Element<'a, 'a>, wanted: &str) -> Result<&'a str, Error> {
        xml::attribute(self.drawing.source, element, wanted)
    }

    /// Reads a net or a component. Its ids mean nothing outside it.
    pub fn net(&mut self, net: Element<'a, 'a>) -> Result<(), Error> {
        self.ids.clear();
        self.page(net, false)?;
        for reference in std::mem::take(&mut self.references) {
            let id = self.attribute(reference, "id")?.to_owned();
            // One that leads nowhere is a fault only once an arc uses it.
            match self.end(reference, "ref") {
                Ok(Target::Place(place)) => self.identities.places[place as usize].aliases.push(id),
                Ok(Target::Transition(transition)) => {
                    self.identities.transitions[transition as usize].aliases.push(id);
                }
                _ => {}
            }
        }
        std::mem::take(&mut self.arcs).into_iter().try_for_each(|arc| self.arc(arc))
    }

    /// Reads a page. That of a subprocess declares the places around it once more.
    fn page(&mut self, page: Element<'a, 'a>, is_subprocess: bool) -> Result<(), Error> {
        self.screen.attributes(page, &["type", "active"])?;
        // These come last, since they refer to the places around them.
        let subprocesses = subprocesses(page);
        let later: HashSet<_> =
            subprocesses.iter().flat_map(|part| [part.transition.id(), part.page.id()]).collect();
        for element in elements(page) {
            match name(element) {
                "transition" | "page" if later.contains(&element.id()) => {}
                "arc" | "inputArc" | "outputArc" | "inhibitorArc" | "transportArc" => {
                    self.screen.arc(element)?;
                    self.arcs.push(element);
                }
                "place" => self.place(element, is_subprocess)?,
                "transition" => self.transition(element)?,
                "page" => self.page(element, false)?,
                "net" if is_subprocess || !has_nodes(element) => self.page(element, true)?,
                "referencePlace" | "referenceTransition" => {
                    self.screen.labels(element, &["ref"])?;
                    self.declare(element, Target::Reference(self.attribute(element, "ref")?))?;
                    self.references.push(element);
                }
                "declaration" => self.drawing.declarations.push(element),
                "token" | "tokenclass" => {}
                other if other.to_lowercase().ends_with("arc") || other == "net" => {
                    return Err(self.error(element, format!("`<{other}>` is not supported here")));
                }
                _ if self.tapaal_part(element)? => {}
                _ => self.screen.other(element)?,
            }
        }
        subprocesses.into_iter().try_for_each(|subprocess| self.subprocess(subprocess))
    }

    pub fn declare(&mut self, element: Element<'a, 'a>, target: Target<'a>) -> Result<(), Error> {
        let id = self.attribute(element, "id")?;
        match self.ids.insert(id, target) {
            Some(_) => Err(self.error(element, format!("the id `{id}` is used twice"))),
            None => Ok(()),
        }
    }

    fn identity(&self, element: Element<'a, 'a>) -> Result<Identity, Error> {
        let id = self.attribute(element, "id")?.to_owned();
        let identity = Identity { id, aliases: Vec::new(), name: label(element, "name") };
        Ok(self.in_component(identity))
    }

    fn place(&mut self, element: Element<'a, 'a>, may_repeat: bool) -> Result<(), Error> {
        self.screen.place(element)?;
        if (may_repeat && self.is_known_place(element)) || self.join_shared(element)? {
            return Ok(());
        }
        let place = self.add_place(element, self.identity(element)?);
        self.declare(element, place)
    }

    fn is_known_place(&self, element: Element) -> bool {
        let target = element.attribute("id").and_then(|id| self.ids.get(id));
        name(element) == "place" && matches!(target, Some(Target::Place(_)))
    }

    fn transition(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        self.screen.transition(element)?;
        if self.join_shared(element)? {
            return Ok(());
        }
        let transition = self.add_transition(element, self.identity(element)?);
        self.declare(element, Target::Transition(transition))
    }

    pub fn add_place(&mut self, element: Element<'a, 'a>, identity: Identity) -> Target<'a> {
        self.drawing.places.push(DrawnNode { element, copies: Vec::new() });
        self.identities.places.push(identity);
        Target::Place(self.drawing.places.len() as u32 - 1)
    }

    pub fn add_transition(&mut self, element: Element<'a, 'a>, identity: Identity) -> u32 {
        self.drawing.transitions.push(DrawnNode { element, copies: Vec::new() });
        self.identities.transitions.push(identity);
        self.drawing.transitions.len() as u32 - 1
    }

    fn subprocess(&mut self, Subprocess { transition, page }: Subprocess<'a>) -> Result<(), Error> {
        self.screen.transition(transition)?;
        let is_inside = page.parent_element() == Some(transition);
        if !is_inside || elements(page).any(|element| self.is_known_place(element)) {
            self.declare(transition, Target::Replaced)?;
            return self.page(page, true);
        }
        let enter = self.identity(transition)?;
        let leave = Identity {
            id: format!("{}.end", enter.id),
            aliases: Vec::new(),
            name: enter.name.as_ref().map(|name| format!("{name}.end")),
        };
        if self.ids.contains_key(leave.id.as_str()) {
            return Err(self.error(transition, format!("the id `{}` is used twice", leave.id)));
        }
        let first = self.add_transition(transition, enter);
        self.add_transition(transition, leave);
        self.declare(transition, Target::Wrapped(first))?;
        self.page(page, true)?;
        let places =
            elements(page).filter_map(|element| match self.ids.get(element.attribute("id")?) {
                Some(&Target::Place(place)) if name(element) == "place" => Some(place),
                _ => None,
            });
        self.wrapped.push((page, first, places.collect()));
        Ok(())
    }

    /// The node that an attribute of an arc or a reference names, through any references.
    pub fn end(&self, element: Element<'a, 'a>, end: &str) -> Result<Target<'a>, Error> {
        let mut id = self.attribute(element, end)?;
        for _ in 0..=MAX_REFERENCES {
            match self.ids.get(id) {
                Some(&Target::Reference(next)) => id = next,
                Some(&target) => return Ok(target),
                None => {
                    let mut known: Vec<&str> = self.ids.keys().copied().collect();
                    known.sort_unstable_by(|a, b| b.cmp(a));
                    let message = format!("no place or transition `{id}`{}", suggestion(id, known));
                    return Err(self.error(element, message));
                }
            }
        }
        Err(self.error(element, format!("the references through `{id}` form a cycle")))
    }
}

/// The subprocesses on a page. woped-next puts the content inside the transition, and WoPeD on a
/// page beside it with the same id. One with no content is a plain transition.
fn subprocesses<'a>(around: Element<'a, 'a>) -> Vec<Subprocess<'a>> {
    let pages = elements(around).filter(|&element| name(element) == "page");
    let beside: HashMap<_, _> = pages.map(|page| (page.attribute("id"), page)).collect();
    let subprocess = |transition: Element<'a, 'a>| {
        let is_marked = |note| name(note) == "subprocess" && xml::text(note) != "false";
        let page = match child(transition, "page") {
            Some(inside) => inside,
            None if beside.is_empty() || !notes(transition, "WoPeD").any(is_marked) => return None,
            None => *beside.get(&transition.attribute("id"))?,
        };
        has_nodes(page).then_some(Subprocess { transition, page })
    };
    elements(around)
        .filter(|&element| name(element) == "transition")
        .filter_map(subprocess)
        .collect()
}

fn has_nodes(page: Element) -> bool {
    page.descendants().any(|node| matches!(name(node), "place" | "transition"))
}
