//! Accounts for each element and attribute of a file. It is read, or known to be harmless, or
//! known to matter and refused, or else the user is warned of it.

use roxmltree::Node as Element;

use super::Dialect;
use super::labels::label;
use crate::net::queries::GAME;
use crate::xml::{self, Unread, child, elements, name};
use crate::{Error, Source};

pub(super) const TIME: &str = "time nets are not supported";
const GUARD: &str = "a guard on data is not supported, and the net would do more without it";
const PRIORITY: &str = "priorities, and immediate beside timed transitions, are not supported";

/// The labels that the reader takes from a place, a transition and an arc, or tests below.
const PLACE: &[&str] = &["id", "name", "initialMarking", "capacity", "invariant", "inscription"];
const TRANSITION: &[&str] = &["id", "name", "type", "page", "priority", "timed", "player"];
const ARC: &[&str] =
    &["id", "source", "target", "inscription", "type", "arctype", "weight", "transition", "name"];

/// Drawing, comments, rates and bookkeeping, as elements or attributes anywhere.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "graphics", "name", "id", "description", "label", "labels", "comment", "documentation", "note",
    // ProM and pm4py. Variables mean nothing where no guard tests them.
    "finalmarkings", "finalMarking", "invisible", "variables", "readVariable", "writeVariable",
    // PIPE
    "orientation", "rate", "infiniteServer", "arcpath", "tagged", "definition", "stategroup",
    // TAPAAL. Urgency only forbids waiting, which no step depends on without intervals.
    "positionX", "positionY", "nameOffsetX", "nameOffsetY", "markingOffsetX", "markingOffsetY",
    "displayName", "angle", "urgent", "transportID", "k-bound",
];

/// How TAPAAL would simulate a transition if its file were marked as stochastic.
const SIMULATION: &[&str] = &["distribution", "value", "weight", "firingMode"];

/// What changes the firing rule wherever it stands, with the reason to refuse it.
const REFUSED: &[(&[&str], &str)] = &[
    (&["delay", "interval", "colorinvariant", "colorinterval", "eft", "lft"], TIME),
    (&["conditions", "assignments", "precondition", "postcondition"], GUARD),
    (&["module", "instance"], "modules are not supported"),
];

/// For each tool, what is harmless in its `<toolspecific>`, or is read elsewhere.
#[rustfmt::skip]
const TOOLS: &[(&str, &[&str])] = &[
    ("nupn", &["size", "structure"]),
    ("WoPeD", &[
        "operator", "subprocess", "time", "timeUnit", "orientation", "trigger", "transitionResource",
        "probability", "displayProbabilityOn", "displayProbabilityPosition", "bounds", "scale",
        "treeWidth", "treeWidthRight", "treeHeightOverview", "overviewPanelVisible",
        "treePanelVisible", "verticalLayout", "resources", "simulations", "partnerLinks", "variables",
    ]),
    ("ProM", &["activity", "localNodeID", "spline"]),
    ("StochasticPetriNet", &["property"]),
    ("Yasper", &[
        "roles", "role", "tokenCaseSensitive", "processingTime", "cost", "connectionWeights",
        "collector",
    ]),
    ("Tina", &["color"]),
    ("org.pnml.tool", &["tokengraphics"]),
];

pub(super) struct Screen<'a> {
    source: &'a Source,
    dialect: Dialect,
    unread: Unread<'a>,
    pub warnings: Vec<String>,
    /// Whether some label is a term of a coloured net.
    pub has_terms: bool,
    /// The editors that have left their mark.
    pub tools: Vec<Dialect>,
    /// The `<unit>` elements of the contest's NUPN annotation.
    pub units: Vec<Element<'a, 'a>>,
    /// The priority and the timing of the first transition, which all must share.
    precedence: Option<(String, bool)>,
}

impl<'a> Screen<'a> {
    pub fn new(source: &'a Source, dialect: Dialect) -> Self {
        Screen {
            source,
            dialect,
            unread: Unread::new(source),
            warnings: Vec::new(),
            has_terms: false,
            tools: Vec::new(),
            units: Vec::new(),
            precedence: None,
        }
    }

    pub fn finish(&mut self) {
        self.warnings = self.unread.warnings();
    }

    fn refuse<T>(&self, element: Element, reason: &str) -> Result<T, Error> {
        Err(xml::error(self.source, element, reason))
    }

    pub fn place(&mut self, place: Element<'a, 'a>) -> Result<(), Error> {
        // In a coloured net, TAPAAL repeats the invariant as an inscription.
        let mut bounds =
            ["invariant", "inscription"].into_iter().filter_map(|key| label(place, key));
        if bounds.any(|bound| bound.replace(' ', "") != "<inf") {
            return self.refuse(place, TIME);
        }
        self.labels(place, PLACE)
    }

    pub fn transition(&mut self, transition: Element<'a, 'a>) -> Result<(), Error> {
        if label(transition, "player").is_some_and(|player| player != "0") {
            return self.refuse(transition, GAME);
        }
        let priority = label(transition, "priority").or_else(|| property(transition, "priority"));
        let is_timed = label(transition, "timed").is_some_and(|timed| timed == "true");
        let precedence = (priority.unwrap_or_else(|| "0".to_owned()), is_timed);
        if *self.precedence.get_or_insert_with(|| precedence.clone()) != precedence {
            return self.refuse(transition, PRIORITY);
        }
        // With any other distribution of delays, one transition may always be faster than another.
        let is_free = |kind: &String| matches!(kind.as_str(), "IMMEDIATE" | "EXPONENTIAL");
        if let Some(kind) = property(transition, "distributionType").filter(|kind| !is_free(kind)) {
            self.unread.note(transition, format!("the delay `{kind}` of StochasticPetriNet"));
        }
        self.labels(transition, TRANSITION)
    }

    pub fn arc(&mut self, arc: Element<'a, 'a>) -> Result<(), Error> {
        self.labels(arc, ARC)
    }

    /// Screens all attributes and children of a node, of which those in `read` are read.
    pub fn labels(&mut self, node: Element<'a, 'a>, read: &[&str]) -> Result<(), Error> {
        self.attributes(node, read)?;
        let mut seen = 0_u32;
        for part in elements(node) {
            match read.iter().position(|&wanted| wanted == name(part)) {
                Some(at) if seen >> at & 1 == 1 && name(part) != "name" => {
                    return self.refuse(part, &format!("a second `<{}>`", name(part)));
                }
                Some(at) => seen |= 1 << at,
                None => self.other(part)?,
            }
        }
        Ok(())
    }

    pub fn attributes(&mut self, node: Element<'a, 'a>, read: &[&str]) -> Result<(), Error> {
        for attribute in node.attributes() {
            let key = attribute.name();
            let is_simulation = self.dialect == Dialect::Tapaal && SIMULATION.contains(&key);
            if read.contains(&key) || HARMLESS.contains(&key) || is_simulation {
                continue;
            }
            if key == "guard" {
                self.guard(node, attribute.value())?;
            } else if let Some(reason) = refusal(key) {
                return self.refuse(node, reason);
            } else {
                self.unread.note(node, format!("the attribute `{key}` of `<{}>`", name(node)));
            }
        }
        Ok(())
    }

    /// Screens an element that is no place, transition, arc or page, and no plain label of one.
    pub fn other(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        let parent = element.parent_element().unwrap_or(element);
        match (name(parent), name(element)) {
            (_, harmless) if HARMLESS.contains(&harmless) => {}
            (_, "toolspecific") => self.tool(element)?,
            ("place" | "shared-place", "type") if child(element, "structure").is_some() => {
                self.has_terms = true;
            }
            ("place", "type") => match label(parent, "type").as_deref() {
                Some("store") => return self.refuse(element, "Yasper's stores are not supported"),
                Some("channel") | None => {}
                Some(kind) => self.unread.note(element, format!("the type `{kind}` of a place")),
            },
            ("place" | "shared-place", "hlinitialMarking")
            | ("transition" | "shared-transition", "condition")
            | ("arc" | "inputArc" | "outputArc" | "inhibitorArc", "hlinscription") => {
                if elements(parent).filter(|&part| name(part) == name(element)).count() > 1 {
                    return self.refuse(element, &format!("a second `<{}>`", name(element)));
                }
                self.has_terms = true;
            }
            (_, "hlinitialMarking" | "condition" | "hlinscription") => {
                let message = format!("`<{}>` is not supported here", name(element));
                return self.refuse(element, &message);
            }
            (_, "guard") => self.guard(element, &all_text(element))?,
            (_, "valueTokens") if elements(element).next().is_none() => {}
            (_, "valueTokens") => {
                return self.refuse(element, "tokens that carry values are not supported");
            }
            (_, other) => match refusal(other) {
                Some(reason) => return self.refuse(element, reason),
                None => self.unread.note(element, format!("`<{other}>` in `<{}>`", name(parent))),
            },
        }
        Ok(())
    }

    fn guard(&self, element: Element, text: &str) -> Result<(), Error> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '(' || c == ')');
        let is_trivial = text.is_empty() || text.eq_ignore_ascii_case("true");
        if is_trivial { Ok(()) } else { self.refuse(element, GUARD) }
    }

    fn tool(&mut self, element: Element<'a, 'a>) -> Result<(), Error> {
        let tool = element.attribute("tool").unwrap_or("an unnamed tool");
        let editor = [("WoPeD", Dialect::Woped), ("ProM", Dialect::Prom)];
        let editor = editor.iter().find(|editor| editor.0 == tool).map(|editor| editor.1);
        if let Some(editor) = editor.filter(|editor| !self.tools.contains(editor)) {
            self.tools.push(editor);
        }
        if let Some(structure) = child(element, "structure").filter(|_| tool == "nupn") {
            self.units.extend(elements(structure));
        }
        let harmless = TOOLS.iter().find(|known| known.0 == tool).map_or(&[][..], |known| known.1);
        let attributes = element.attributes().map(|attribute| attribute.name());
        let attributes = attributes.filter(|key| !matches!(*key, "tool" | "version"));
        for part in attributes.chain(elements(element).map(name)) {
            if part != "graphics" && !harmless.contains(&part) {
                self.unread.note(element, format!("`{part}` in the `<toolspecific>` of {tool}"));
            }
        }
        if !xml::text(element).is_empty() {
            self.unread.note(element, format!("the text in the `<toolspecific>` of {tool}"));
        }
        Ok(())
    }
}

fn refusal(word: &str) -> Option<&'static str> {
    REFUSED.iter().find(|(words, _)| words.contains(&word)).map(|refused| refused.1)
}

/// The text of an element and of all within it, and its `value`.
fn all_text(element: Element) -> String {
    let texts = element.descendants().filter(Element::is_text).filter_map(|part| part.text());
    texts.chain(element.attribute("value")).collect()
}

/// What one tool has noted on a node.
pub(super) fn notes<'a>(
    node: Element<'a, 'a>,
    tool: &str,
) -> impl Iterator<Item = Element<'a, 'a>> {
    let is_its =
        move |part: &Element| name(*part) == "toolspecific" && part.attribute("tool") == Some(tool);
    elements(node).filter(is_its).flat_map(elements)
}

/// A property of a transition in the stochastic nets of ProM and pm4py.
fn property<'a>(transition: Element<'a, 'a>, key: &str) -> Option<String> {
    let mut properties = notes(transition, "StochasticPetriNet");
    properties.find(|property| property.attribute("key") == Some(key)).map(xml::text)
}
