//! Reads the XML properties of the Model Checking Contest.

use certl_logic::{Atom, Binary, Builder, FormulaId, Fragment, Node, Unary};
use roxmltree::Node as Element;

use super::Net;
use super::atoms::spell;
use super::queries::GAME;
use crate::position::Locator;
use crate::xml::{self, Unread, child, elements, name};
use crate::{Error, Kind, Property, Quantity, Source};

pub(crate) fn read_contest(source: &Source, net: &mut Net) -> Result<Vec<Property>, Error> {
    let document = xml::parse(source)?;
    let root = document.root_element();
    let mut reader = Reader::new(source, net);
    if name(root) != "property-set" {
        return Err(reader.unexpected(root, "`<property-set>`"));
    }
    let mut locator = Locator::new(source);
    let placed = |element| Ok(reader.property(element)?.at(locator.of(xml::text_from(element))));
    let properties = elements(root).map(placed).collect();
    let warnings = reader.unread.warnings();
    net.warn(warnings);
    properties
}

/// Reads the `<formula>` in an element, as a property with no name.
pub(super) fn read_formula(
    source: &Source,
    net: &mut Net,
    holder: Element,
) -> Result<Property, Error> {
    let mut reader = Reader::new(source, net);
    let property = reader.named(String::new(), holder);
    let warnings = reader.unread.warnings();
    net.warn(warnings);
    property
}

struct Reader<'a> {
    source: &'a Source,
    net: &'a Net,
    builder: Builder,
    unread: Unread<'a>,
}

impl<'s> Reader<'s> {
    fn new(source: &'s Source, net: &'s Net) -> Self {
        Reader { source, net, builder: Builder::new(), unread: Unread::new(source) }
    }

    fn unexpected(&self, element: Element, wanted: &str) -> Error {
        xml::error(self.source, element, format!("expected {wanted}, found `<{}>`", name(element)))
    }

    fn operands<'a, 'i, const N: usize>(
        &self,
        element: Element<'a, 'i>,
    ) -> Result<[Element<'a, 'i>; N], Error> {
        elements(element).collect::<Vec<_>>().try_into().map_err(|found: Vec<_>| {
            let message =
                format!("`<{}>` takes {N} element(s), not {}", name(element), found.len());
            xml::error(self.source, element, message)
        })
    }

    fn part<'a, 'i>(&self, element: Element<'a, 'i>, part: &str) -> Result<Element<'a, 'i>, Error> {
        let missing = || format!("`<{}>` has no `<{part}>`", name(element));
        let part =
            child(element, part).ok_or_else(|| xml::error(self.source, element, missing()))?;
        self.operands(part).map(|[only]| only)
    }

    fn property(&mut self, property: Element) -> Result<Property, Error> {
        if name(property) != "property" {
            return Err(self.unexpected(property, "`<property>`"));
        }
        self.named(child(property, "id").map(xml::text).unwrap_or_default(), property)
    }

    /// Accounts for all in a property that [`Reader::formula`] does not look at.
    fn screen(&mut self, property: Element) -> Result<(), Error> {
        for part in elements(property) {
            match name(part) {
                "id" | "description" | "tags" | "expected-result" => {}
                "formula" if child(property, "formula") == Some(part) => {}
                "formula" => return Err(xml::error(self.source, part, "a second `<formula>`")),
                other => self.unread.note(part, format!("`<{other}>` in a property")),
            }
        }
        for element in child(property, "formula").iter().flat_map(Element::descendants) {
            let tag = name(element);
            let has_text = matches!(tag, "place" | "transition" | "integer-constant");
            let is_leaf = has_text || matches!(tag, "true" | "false" | "deadlock");
            if let Some(inner) = elements(element).next().filter(|_| is_leaf) {
                return Err(self.unexpected(inner, &format!("`</{tag}>`")));
            }
            if !has_text && !xml::text(element).is_empty() {
                self.unread.note(element, format!("the text in `<{tag}>`"));
            }
            for key in element.attributes().map(|attribute| attribute.name()) {
                self.unread.note(element, format!("the attribute `{key}` of `<{tag}>`"));
            }
        }
        Ok(())
    }

    fn named(&mut self, id: String, property: Element) -> Result<Property, Error> {
        self.screen(property)?;
        let body = self.part(property, "formula")?;
        if name(body) == "place-bound" {
            let places = self.nodes(body, "place")?.join(" + ");
            if self.net.sum(&places).is_none() {
                return Err(xml::error(self.source, body, "expected some places to bound"));
            }
            let text = format!("bound({places})");
            return Ok(Property::of_quantity(id, text, Quantity::Tokens(places)));
        }
        let root = self.formula(body)?;
        let mut property = Property::new(id, self.builder.finish(root));
        // `A G p` is in both logics; the contest's LTL differs at deadlocks, so its name counts.
        let is_temporal = property.formula.as_ref().is_ok_and(|f| f.fragment() == Fragment::Ctl);
        if is_temporal && name(body) == "all-paths" && property.name.contains("-LTL") {
            property.kind = Kind::Ltl;
        }
        Ok(property)
    }

    fn formula(&mut self, element: Element) -> Result<FormulaId, Error> {
        let node = match name(element) {
            "all-paths" => self.unary(Unary::A, element)?,
            "exists-path" => self.unary(Unary::E, element)?,
            "next" => self.unary(Unary::X, element)?,
            "finally" => self.unary(Unary::F, element)?,
            "globally" => self.unary(Unary::G, element)?,
            "invariant" => self.unary(Unary::AG, element)?,
            "possibility" => self.unary(Unary::EF, element)?,
            "negation" => self.unary(Unary::Not, element)?,
            "conjunction" => return self.chain(Binary::And, element),
            "disjunction" => return self.chain(Binary::Or, element),
            "exclusive-disjunction" => return self.chain(Binary::Xor, element),
            "control" => return Err(xml::error(self.source, element, GAME)),
            "until" => {
                self.operands::<2>(element)?;
                let parts = [self.part(element, "before")?, self.part(element, "reach")?];
                self.binary(Binary::U, parts)?
            }
            "implication" => self.binary(Binary::Implies, self.operands(element)?)?,
            "equivalence" => self.binary(Binary::Iff, self.operands(element)?)?,
            "true" => Node::Constant(true),
            "false" => Node::Constant(false),
            _ => Node::Atom(self.atom(element)?),
        };
        Ok(self.builder.add(node))
    }

    fn unary(&mut self, op: Unary, element: Element) -> Result<Node, Error> {
        let [operand] = self.operands(element)?;
        Ok(Node::Unary(op, self.formula(operand)?))
    }

    fn binary(&mut self, op: Binary, [left, right]: [Element; 2]) -> Result<Node, Error> {
        Ok(Node::Binary(op, self.formula(left)?, self.formula(right)?))
    }

    fn chain(&mut self, op: Binary, element: Element) -> Result<FormulaId, Error> {
        let mut chain = None;
        for operand in elements(element) {
            let right = self.formula(operand)?;
            chain =
                Some(chain.map_or(right, |left| self.builder.add(Node::Binary(op, left, right))));
        }
        chain.ok_or_else(|| xml::error(self.source, element, "this connective has no operand"))
    }

    /// Spells an atom as a user would, so that one reader gives all atoms their meaning.
    fn atom(&self, element: Element) -> Result<Atom, Error> {
        let compare = |relation: &str| {
            let [left, right] = self.operands(element)?;
            Ok(format!("{} {relation} {}", self.sum(left)?, self.sum(right)?))
        };
        let text = match name(element) {
            "deadlock" => "deadlock".to_owned(),
            "is-fireable" => {
                let transitions = self.nodes(element, "transition")?;
                format!("fireable({})", transitions.join(", "))
            }
            "integer-le" => compare("<=")?,
            "integer-lt" => compare("<")?,
            "integer-ge" => compare(">=")?,
            "integer-gt" => compare(">")?,
            "integer-eq" => compare("=")?,
            "integer-ne" => compare("!=")?,
            _ => return Err(self.unexpected(element, "a formula")),
        };
        let atom = Atom::Expression(text.into());
        self.net.proposition(&atom).map_err(|e| xml::error(self.source, element, e.message))?;
        Ok(atom)
    }

    fn sum(&self, element: Element) -> Result<String, Error> {
        let join = |sign: &str| {
            let operands = elements(element).map(|operand| Ok(format!("({})", self.sum(operand)?)));
            operands.collect::<Result<Vec<_>, Error>>().map(|operands| operands.join(sign))
        };
        match name(element) {
            "tokens-count" => Ok(self.nodes(element, "place")?.join(" + ")),
            "integer-sum" => join(" + "),
            "integer-product" => join(" * "),
            // One operand alone could be meant as itself or as its negation.
            "integer-difference" if elements(element).count() < 2 => {
                Err(xml::error(self.source, element, "a difference takes two operands or more"))
            }
            "integer-difference" => join(" - "),
            "integer-constant" => {
                let text = xml::text(element);
                let wrong = || xml::error(self.source, element, format!("`{text}` is no integer"));
                text.parse::<i64>().map(|number| number.to_string()).map_err(|_| wrong())
            }
            _ => Err(self.unexpected(element, "a number of tokens")),
        }
    }

    fn nodes(&self, element: Element, kind: &str) -> Result<Vec<String>, Error> {
        let read = |node: Element| {
            if name(node) != kind {
                return Err(self.unexpected(node, &format!("`<{kind}>`")));
            }
            let id = xml::text(node);
            let fault = match kind {
                "place" => self.net.place_names.places(&id).err(),
                _ => self.net.transition_names.transitions(&id).err(),
            };
            fault.map_or(Ok(()), |message| Err(xml::error(self.source, node, message)))?;
            Ok(spell(&id))
        };
        elements(element).map(read).collect()
    }
}
