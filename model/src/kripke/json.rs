//! Reads the JSON twin of the Kripke format.

use std::borrow::Cow;

use certl_logic::{Formula, Logic};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Kripke;
use super::declarations::{Declarations, Mention};
use crate::position::Locator;
use crate::{Error, Property, Source};

/// Strings stay raw until they are used, since only then do we know where they stand in the file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    #[serde(default)]
    atoms: Vec<String>,
    #[serde(borrow)]
    init: Vec<&'a RawValue>,
    #[serde(borrow)]
    states: Vec<State<'a>>,
    #[serde(borrow, default)]
    fair: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    specs: Vec<Spec<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct State<'a> {
    #[serde(borrow)]
    name: &'a RawValue,
    #[serde(default)]
    labels: Vec<String>,
    #[serde(borrow, default)]
    successors: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Spec<'a> {
    #[serde(default)]
    name: String,
    #[serde(borrow)]
    formula: &'a RawValue,
}

pub(crate) fn read_json(source: &Source) -> Result<Kripke, Error> {
    let document: Document = serde_json::from_str(source.text()).map_err(|error| {
        let text = error.to_string();
        let cause = text.rsplit_once(" at line ").map_or(&*text, |parts| parts.0);
        let position = Some((error.line().max(1), error.column().max(1)));
        Error { position, ..Error::in_file(&source.input().path, cause) }
    })?;
    let mut states = Declarations::new(source);
    for atom in &document.atoms {
        states.builder.atom(atom);
    }
    for name in document.init {
        states.initial(string(source, name)?);
    }
    for declaration in document.states {
        let state = states.declare(string(source, declaration.name)?)?;
        declaration.labels.iter().for_each(|atom| states.label(state, atom));
        for successor in declaration.successors {
            states.successor(state, string(source, successor)?);
        }
    }

    let mut kripke = states.finish()?;
    for text in document.fair {
        kripke.fairness.push(formula(source, &kripke, text)?);
    }
    let mut locator = Locator::new(source);
    for spec in document.specs {
        let property = Property::new(spec.name, formula(source, &kripke, spec.formula)?);
        kripke.properties.push(property.at(locator.of(spec.formula.get())));
    }
    Ok(kripke)
}

/// A string, or a whole number, which stands for its digits.
fn string<'a>(source: &Source, raw: &'a RawValue) -> Result<Mention<'a>, Error> {
    let text = raw.get();
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok((Cow::Borrowed(text), source.offset(text)));
    }
    let plain = serde_json::from_str(text).map(Cow::Borrowed);
    let string = plain.or_else(|_| serde_json::from_str(text).map(Cow::Owned));
    Ok((string.map_err(|_| source.error_at(text, "expected a string"))?, source.offset(text)))
}

fn formula(source: &Source, kripke: &Kripke, raw: &RawValue) -> Result<Formula, Error> {
    let (text, at) = string(source, raw)?;
    kripke.formula(&text, Logic::CtlStar).map_err(|error| source.error(at, error.to_string()))
}
