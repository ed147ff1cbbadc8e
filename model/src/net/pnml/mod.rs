//! Reads Petri nets in PNML, as the standard has it and as editors save it.
//!
//! [`pages`] collects the file's places, transitions and arcs in a [`Drawing`], while [`screen`]
//! accounts for everything else in it. [`plain`] or the unfolding of colours makes that a net.

mod arcs;
pub(super) mod labels;
mod operators;
mod pages;
mod plain;
mod screen;
mod tapaal;

use std::collections::HashMap;

use roxmltree::Node as Element;

use super::names::{Identity, Names};
use super::transition::Role;
use super::{Net, coloured};
use crate::xml::{self, child, elements, name};
use crate::{Error, Source};

/// The editors whose files differ in meaning or in what they hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Standard,
    Woped,
    Yasper,
    Prom,
    Pipe,
    Tapaal,
}

/// A place or a transition of the file.
pub(super) struct DrawnNode<'a> {
    pub element: Element<'a, 'a>,
    /// A transition that components share has an element in each of the others too.
    pub copies: Vec<Element<'a, 'a>>,
}

/// An arc of the file, with its ends looked up.
#[derive(Clone, Copy)]
pub(super) struct DrawnArc<'a> {
    /// `None` for an arc of weight 1 that the reader has added.
    pub element: Option<Element<'a, 'a>>,
    pub place: u32,
    pub transition: u32,
    pub role: Role,
}

/// A net as it is drawn, once its pages and components are put together.
pub(super) struct Drawing<'a> {
    pub source: &'a Source,
    pub root: Element<'a, 'a>,
    pub dialect: Dialect,
    pub places: Vec<DrawnNode<'a>>,
    pub transitions: Vec<DrawnNode<'a>>,
    /// Sorted by transition.
    pub arcs: Vec<DrawnArc<'a>>,
    /// The `<declaration>` elements, with the sorts and variables of a coloured net.
    pub declarations: Vec<Element<'a, 'a>>,
    /// TAPAAL's named numbers.
    constants: HashMap<&'a str, &'a str>,
}

impl<'a> Drawing<'a> {
    pub fn error(&self, element: Element, message: impl Into<String>) -> Error {
        xml::error(self.source, element, message)
    }

    /// The arcs of one transition.
    pub fn arcs_of(&self, transition: u32) -> &[DrawnArc<'a>] {
        let start = self.arcs.partition_point(|arc| arc.transition < transition);
        let count = self.arcs[start..].iter().take_while(|arc| arc.transition == transition);
        &self.arcs[start..start + count.count()]
    }

    /// Whether terms, and not numbers, say what the tokens are. TAPAAL writes both.
    fn is_coloured(&self, has_terms: bool) -> bool {
        has_terms && tapaal::feature(self.root, "isColored") != Some(false)
    }
}

pub(crate) fn read_pnml(source: &Source) -> Result<Net, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let mut nets: Vec<Element> = elements(root).filter(|&node| name(node) == "net").collect();
    if nets.is_empty() && name(root) == "net" {
        nets.push(root);
    }
    let Some(&first) = nets.first() else {
        return Err(xml::error(source, root, "expected `<pnml>` with a `<net>` in it"));
    };
    let mut pages = pages::Pages::new(source, root, dialect(root, first));
    pages.read(&nets)?;
    let (drawing, identities, screen) = pages.finish()?;
    let mut net = Net::named(Names::new(identities.places), Names::new(identities.transitions));
    let is_coloured = drawing.is_coloured(screen.has_terms);
    if is_coloured {
        coloured::unfold(&drawing, &mut net)?;
    } else {
        plain::lower(&drawing, &mut net)?;
    }
    net.dialect = match drawing.dialect {
        Dialect::Tapaal => "TAPAAL",
        _ if is_coloured => "symmetric net",
        Dialect::Pipe => "PIPE",
        Dialect::Yasper => "Yasper",
        _ if screen.tools.contains(&Dialect::Woped) => "WoPeD",
        _ if screen.tools.contains(&Dialect::Prom) => "ProM or pm4py",
        _ => "PNML",
    };
    net.units = screen.units.iter().map(|&unit| places_of_unit(unit, &net)).collect();
    net.warnings = screen.warnings;
    tapaal::add_queries(&drawing, &mut net);
    Ok(net)
}

/// The places and the transitions of a [`Drawing`], by what they are called.
#[derive(Default)]
struct Identities {
    places: Vec<Identity>,
    transitions: Vec<Identity>,
}

/// The dialect, as far as it must be known before the file is read.
fn dialect(root: Element, net: Element) -> Dialect {
    let is_tapaals = |node: Element| {
        matches!(name(node), "shared-place" | "shared-transition" | "k-bound" | "feature")
    };
    let has_invariant = |place| labels::label(place, "invariant").is_some();
    if net.has_attribute("active")
        || elements(root).any(is_tapaals)
        || child(net, "place").is_some_and(has_invariant)
    {
        Dialect::Tapaal
    } else if net.attribute("type").is_some_and(|kind| kind.contains("epnml")) {
        Dialect::Yasper
    } else if elements(net).take(100).any(|node| matches!(name(node), "token" | "tokenclass")) {
        Dialect::Pipe
    } else {
        Dialect::Standard
    }
}

/// A unit is only a hint for the engines, so an id that the net lacks is no fault.
fn places_of_unit(unit: Element, net: &Net) -> Vec<u32> {
    let ids = child(unit, "places").map(xml::text).unwrap_or_default();
    let known = ids.split_whitespace().filter(|id| net.place_names.declares(id));
    known.flat_map(|id| net.place_names.places(id).unwrap_or_default()).collect()
}
