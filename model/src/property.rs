//! Properties, and text files that list them.

use certl_logic::{Formula, Fragment, Logic, NoModel, ParseError, parse, read_name};

use crate::position::Locator;
use crate::{Delay, Error, Examination, Position, Quantity, Source};

/// The most characters of a formula that a report shows.
const MAX_TEXT: usize = 10_000_000;

/// The logic of a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// CTL.
    Ctl,
    /// LTL.
    Ltl,
    /// CTL*, beyond CTL and LTL.
    CtlStar,
    /// `AG p` over every reachable state, fair or not.
    Invariant,
    /// A number, or something that certl reads and does not check.
    Other,
}

impl Kind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Ctl => "ctl",
            Kind::Ltl => "ltl",
            Kind::CtlStar => "ctl*",
            Kind::Invariant => "invariant",
            Kind::Other => "other",
        }
    }

    /// The smallest logic that a formula is written in.
    pub fn of(formula: &Formula) -> Kind {
        match formula.fragment() {
            Fragment::Propositional | Fragment::Ctl => Kind::Ctl,
            Fragment::Ltl => Kind::Ltl,
            Fragment::CtlStar => Kind::CtlStar,
        }
    }
}

/// Something to check.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Property {
    /// The name. If it is empty, a question calls its third property `spec3`.
    pub name: String,
    /// The logic.
    pub kind: Kind,
    /// The formula as reports show it.
    pub text: String,
    /// The formula, or why it cannot be checked. That of an invariant includes the `AG`.
    pub formula: Result<Formula, String>,
    /// The number that it asks for, in place of a formula.
    pub quantity: Option<Quantity>,
    /// The examination that its formula is. That is about all maximal paths, fair or not.
    pub examination: Option<Examination>,
    /// Where it is written, if that is in a file. Equality does not look at this.
    pub position: Option<Position>,
    /// If it says that a delay has a bound, that delay. Its formula then only serves to show it.
    pub(crate) bounded_delay: Option<Box<Delay>>,
}

impl PartialEq for Property {
    fn eq(&self, other: &Property) -> bool {
        let Property {
            name,
            kind,
            text,
            formula,
            quantity,
            examination,
            bounded_delay,
            position: _,
        } = self;
        (name, kind, text, formula) == (&other.name, &other.kind, &other.text, &other.formula)
            && (quantity, examination) == (&other.quantity, &other.examination)
            && *bounded_delay == other.bounded_delay
    }
}

impl Property {
    /// A property with its kind and text taken from the formula.
    pub fn new(name: impl Into<String>, formula: Formula) -> Property {
        Property::written(name.into(), Kind::of(&formula), formula.excerpt(MAX_TEXT), formula)
    }

    /// A property whose kind and text are those of its source.
    pub(crate) fn written(name: String, kind: Kind, text: String, formula: Formula) -> Property {
        Property {
            name,
            kind,
            text,
            formula: Ok(formula),
            quantity: None,
            examination: None,
            position: None,
            bounded_delay: None,
        }
    }

    /// The same property, as it is written at this position.
    pub fn at(self, position: Position) -> Property {
        Property { position: Some(position), ..self }
    }

    /// A property that is reported as `unknown`, with this reason.
    pub fn unsupported(name: impl Into<String>, text: impl Into<String>, reason: &str) -> Property {
        let formula = Err(reason.to_owned());
        let (name, text) = (name.into(), text.into());
        Property {
            name,
            kind: Kind::Other,
            text,
            formula,
            quantity: None,
            examination: None,
            position: None,
            bounded_delay: None,
        }
    }

    /// A property that asks for a number. A certificate knows it by its text.
    pub fn of_quantity(
        name: impl Into<String>,
        text: impl Into<String>,
        quantity: Quantity,
    ) -> Property {
        let property =
            Property::unsupported(name, text, "it asks for a number, and none is proved");
        Property { quantity: Some(quantity), ..property }
    }

    /// Reads a `[name:] formula` from each line, with no model: every name is an atom.
    pub fn read_list(source: &Source) -> Result<Vec<Property>, Error> {
        Ok(Property::read_list_with_warnings(source)?.0)
    }

    /// The same, with what may have been read in another way than it was meant.
    pub fn read_list_with_warnings(source: &Source) -> Result<(Vec<Property>, Vec<String>), Error> {
        let mut names = NoModel::default();
        let read = |text: &str| Ok(parse(text, Logic::CtlStar, &mut names)?.on_infinite_paths());
        let list = read_lines(source, false, read)?;
        let mut warnings = names.warnings();
        warnings
            .extend(list.iter().filter_map(|property| property.formula.as_ref().ok()?.warning()));
        Ok((list, warnings))
    }

    /// Names the property by its position in a list, unless it has a name.
    pub fn name_by(&mut self, index: usize) {
        if self.name.is_empty() {
            self.name = format!("spec{}", index + 1);
        }
    }

    /// Leaves out what bounded operators say about a path that ends.
    pub(crate) fn assume_infinite_paths(&mut self) {
        let Ok(formula) = &mut self.formula else { return };
        let simpler = formula.on_infinite_paths();
        if simpler != *formula && self.text == formula.excerpt(MAX_TEXT) {
            self.text = simpler.excerpt(MAX_TEXT);
        }
        *formula = simpler;
    }

    /// Reads `[name:] formula`.
    pub(crate) fn from_line(
        line: &str,
        parse: impl FnOnce(&str) -> Result<Formula, ParseError>,
    ) -> Result<Property, ParseError> {
        let (name, text) = split_name(line);
        let formula = parse(text).map_err(|e| e.shifted(line.len() - text.len()).quoting(line))?;
        Ok(Property::new(name, formula))
    }
}

fn split_name(line: &str) -> (String, &str) {
    let line = line.trim_start();
    let plain = line.find(|c: char| !c.is_alphanumeric() && !"_-.*/'".contains(c)).unwrap_or(0);
    let quoted = || read_name(line).ok();
    let (name, length) = if plain > 0 { Some((line[..plain].to_owned(), plain)) } else { quoted() }
        .unwrap_or_default();
    match line[length..].trim_start().strip_prefix(':') {
        Some(formula) if length > 0 && !formula.starts_with(':') => (name, formula),
        _ => (String::new(), line),
    }
}

/// A line without its `#` comment. With `in_names`, a `#` right after a letter or digit stays.
pub(crate) fn without_comment(line: &str, in_names: bool) -> &str {
    if !line.contains('#') {
        return line;
    }
    let (mut quoted, mut previous) = (false, ' ');
    for (at, c) in line.char_indices() {
        match c {
            _ if quoted && previous == '\\' => {
                previous = ' ';
                continue;
            }
            '"' | '“' | '”' | '„' => quoted = !quoted,
            '#' if !(quoted || in_names && previous.is_alphanumeric()) => return &line[..at],
            _ => {}
        }
        previous = c;
    }
    line
}

/// Reads a `[name:] formula` from each line.
pub(crate) fn read_lines(
    source: &Source,
    hash_in_names: bool,
    mut parse: impl FnMut(&str) -> Result<Formula, ParseError>,
) -> Result<Vec<Property>, Error> {
    let lines = source.text().lines().map(|line| without_comment(line, hash_in_names).trim());
    let mut locator = Locator::new(source);
    lines
        .filter(|line| !line.is_empty())
        .map(|line| match Property::from_line(line, &mut parse) {
            Ok(property) => Ok(property.at(locator.of(line))),
            Err(error) => Err(source.formula_error(line, &error)),
        })
        .collect()
}
