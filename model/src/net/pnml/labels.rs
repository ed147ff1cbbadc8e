//! The labels of places, transitions and arcs, in each of their spellings.

use roxmltree::Node as Element;

use super::{Drawing, DrawnArc};
use crate::Error;
use crate::xml::{self, child, elements, name};

/// A number of tokens, with its class if PIPE wrote it, as in `Red,1`.
pub(super) type Count = (Option<String>, u32);

/// The value of a label: in an attribute of the node or of the label, in `<text>`, in `<value>`,
/// in `<token><value>`, or right in the label.
pub(in crate::net) fn label(node: Element, wanted: &str) -> Option<String> {
    let Some(label) = child(node, wanted) else {
        return node.attribute(wanted).map(|value| value.trim().to_owned());
    };
    let holder = child(label, "token").filter(|&token| child(token, "value").is_some());
    let holder = holder.unwrap_or(label);
    let inner = child(holder, "text").or_else(|| child(holder, "value")).unwrap_or(holder);
    let attribute = label.attribute("value").or_else(|| label.attribute("tokens"));
    let value = attribute.map_or_else(|| xml::text(inner), |value| value.trim().to_owned());
    Some(value).filter(|value| !value.is_empty())
}

/// Whether an inscription is one of TAPAAL's intervals of time.
pub(super) fn is_interval(inscription: &str) -> bool {
    inscription.starts_with(['[', '('])
}

impl Drawing<'_> {
    /// The tokens that a label gives, or `None` if it is missing or empty.
    pub(super) fn counts(&self, node: Element, wanted: &str) -> Result<Option<Vec<Count>>, Error> {
        let element = child(node, wanted);
        if let Some(element) = element {
            self.require_one_value(element)?;
        }
        let value = label(node, wanted);
        let attribute = element.and_then(|_| node.attribute(wanted)).map(str::trim);
        if attribute.is_some_and(|text| !is_interval(text) && Some(text) != value.as_deref()) {
            return Err(self.error(node, format!("`{wanted}` is given twice, with two values")));
        }
        let Some(text) = value else { return Ok(None) };
        let number = |digits: &str| {
            let digits = self.constants.get(digits).unwrap_or(&digits).trim();
            digits.parse().map_err(|_| {
                let message = format!("`{text}` is not a whole number from 0 to {}", u32::MAX);
                self.error(element.unwrap_or(node), message)
            })
        };
        if !text.contains(',') || !text.starts_with(char::is_alphabetic) {
            return Ok(Some(vec![(None, number(&text)?)]));
        }
        let fields: Vec<&str> = text.split(',').collect();
        let count = |pair: &[&str]| {
            Ok((Some(pair[0].trim().to_owned()), number(pair.get(1).unwrap_or(&""))?))
        };
        fields.chunks(2).map(count).collect::<Result<_, _>>().map(Some)
    }

    /// A number in a spelling that [`label`] does not know must not pass for a missing one.
    fn require_one_value(&self, label: Element) -> Result<(), Error> {
        let wrong =
            |part| self.error(part, format!("expected one `<text>` in `<{}>`", name(label)));
        let mut values = 0;
        for part in elements(label) {
            match name(part) {
                "graphics" | "toolspecific" => {}
                "text" | "value" if elements(part).next().is_none() => values += 1,
                "token" if child(part, "value").is_some() && values == 0 => values += 1,
                _ => return Err(wrong(part)),
            }
        }
        let is_value =
            |attribute: roxmltree::Attribute| matches!(attribute.name(), "value" | "tokens");
        let is_unread = values == 0
            && label.attributes().next().is_some()
            && !label.attributes().any(is_value)
            && xml::text(label).is_empty();
        if values > 1 || is_unread { Err(wrong(label)) } else { Ok(()) }
    }

    /// The weight of an arc. TAPAAL has it in an attribute, and an interval as the inscription.
    pub(super) fn weights(&self, arc: &DrawnArc) -> Result<Vec<Count>, Error> {
        let one = || vec![(None, 1)];
        let Some(element) = arc.element else { return Ok(one()) };
        if let Some(weights) = self.counts(element, "weight")? {
            return Ok(weights);
        }
        if label(element, "inscription").is_some_and(|text| is_interval(&text)) {
            return Ok(one());
        }
        Ok(self.counts(element, "inscription")?.unwrap_or_else(one))
    }

    /// The weight of an arc in a net with no classes of tokens.
    pub fn weight(&self, arc: &DrawnArc) -> Result<u32, Error> {
        self.only(arc.element.unwrap_or(self.root), self.weights(arc)?)
    }

    /// A label that is one number, or 0 if it is missing.
    pub fn number(&self, node: Element, wanted: &str) -> Result<u32, Error> {
        self.counts(node, wanted)?.map_or(Ok(0), |counts| self.only(node, counts))
    }

    fn only(&self, node: Element, counts: Vec<Count>) -> Result<u32, Error> {
        match counts[..] {
            [(_, count)] => Ok(count),
            _ => Err(self.error(node, "expected one number here, not one for each colour")),
        }
    }

    /// The most tokens that a place may hold. Editors write 0, or -1, for no limit.
    pub fn capacity(&self, place: Element, tokens: u32) -> Result<Option<u32>, Error> {
        if label(place, "capacity").is_none_or(|capacity| capacity == "-1") {
            return Ok(None);
        }
        match self.number(place, "capacity")? {
            0 => Ok(None),
            capacity if tokens <= capacity => Ok(Some(capacity)),
            _ => Err(self.error(place, "this place starts above its capacity")),
        }
    }
}
