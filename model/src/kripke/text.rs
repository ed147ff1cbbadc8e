//! Reads the Kripke text format.

use std::borrow::Cow;

use certl_logic::{Logic, read_name};

use super::Kripke;
use super::declarations::{Declarations, Mention};
use crate::position::Locator;
use crate::property::without_comment;
use crate::{Error, Property, Source};

/// `->`, and what word processors make of it.
const ARROWS: [&str; 9] = ["->", "-->", "→", "⟶", "➔", "−>", "–>", "—>", "⇒"];

pub(crate) fn read_text(source: &Source) -> Result<Kripke, Error> {
    let mut states = Declarations::new(source);
    let (mut fairness, mut specs) = (Vec::new(), Vec::new());
    for text in source.text().lines() {
        let mut line = Line { source, rest: without_comment(text, false) };
        if line.is_done() {
            continue;
        }
        let is_quoted = line.rest.starts_with(QUOTES);
        let first = line.name()?.ok_or_else(|| line.unexpected("a state or a keyword"))?;
        // A state may be called `init`, so it is what follows that makes a keyword.
        let is_state = line.is_done() || line.rest.starts_with('{') || arrow(line.rest).is_some();
        match &*first.0 {
            _ if is_quoted => line.state(first, &mut states)?,
            "atoms" | "init" | "fair" | "spec" if line.is_done() && first.0 != "atoms" => {
                return Err(line.unexpected(&format!("something after `{}`", first.0)));
            }
            "atoms" if line.is_done() => {}
            _ if is_state => line.state(first, &mut states)?,
            "atoms" => line.names(|atom| _ = states.builder.atom(&atom.0))?,
            "init" => line.names(|state| states.initial(state))?,
            "fair" => fairness.push(std::mem::take(&mut line.rest)),
            "spec" => specs.push(std::mem::take(&mut line.rest)),
            other => {
                let message = format!(
                    "expected `{{` or `->` after the state `{other}`, or one of the keywords \
                     `atoms`, `init`, `fair` and `spec`"
                );
                return Err(source.error(first.1, message));
            }
        }
        if !line.is_done() {
            return Err(line.unexpected("the end of the line"));
        }
    }

    let mut kripke = states.finish()?;
    for text in fairness {
        let constraint = kripke.formula(text, Logic::CtlStar);
        kripke.fairness.push(constraint.map_err(|error| source.formula_error(text, &error))?);
    }
    let mut locator = Locator::new(source);
    for text in specs {
        let property = Property::from_line(text, |text| kripke.formula(text, Logic::CtlStar));
        let property = property.map_err(|error| source.formula_error(text, &error))?;
        kripke.properties.push(property.at(locator.of(text)));
    }
    Ok(kripke)
}

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

fn arrow(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow))
}

/// What is left of a line.
struct Line<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Line<'a> {
    /// Skips white space, and says whether that was all.
    fn is_done(&mut self) -> bool {
        self.rest = self.rest.trim_start_matches(is_blank);
        self.rest.is_empty()
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.is_done();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = self.rest.chars().next().map(|c| format!("`{}`", c.escape_debug()));
        let found = found.as_deref().unwrap_or("the end of the line");
        self.source.error_at(self.rest, format!("expected {wanted}, found {found}"))
    }

    fn name(&mut self) -> Result<Option<Mention<'a>>, Error> {
        self.is_done();
        let (text, at) = (self.rest, self.source.offset(self.rest));
        if text.starts_with(QUOTES) {
            let (name, length) =
                read_name(text).map_err(|e| self.source.formula_error(text, &e))?;
            self.rest = &text[length..];
            return Ok(Some((Cow::Owned(name), at)));
        }
        let is_inner = |&(at, c): &(usize, char)| match c {
            '_' | '.' | '$' | '\'' => true,
            '-' => arrow(&text[at..]).is_none(),
            _ => c.is_alphanumeric(),
        };
        let length = text.char_indices().find(|c| !is_inner(c)).map_or(text.len(), |c| c.0);
        self.rest = &text[length..];
        Ok((length > 0).then(|| (Cow::Borrowed(&text[..length]), at)))
    }

    /// Any number of names, with commas or spaces between them.
    fn names(&mut self, mut visit: impl FnMut(Mention<'a>)) -> Result<(), Error> {
        while let Some(name) = self.name()? {
            visit(name);
            self.eat(",");
        }
        Ok(())
    }

    /// `{labels} -> successors`, after the state's name.
    fn state(&mut self, name: Mention<'a>, states: &mut Declarations<'a>) -> Result<(), Error> {
        let state = states.declare(name)?;
        if self.eat("{") {
            self.names(|atom| states.label(state, &atom.0))?;
            if !self.eat("}") {
                return Err(self.unexpected("an atom or `}`"));
            }
        }
        if self.is_done() {
            return Ok(());
        }
        let arrow = arrow(self.rest).ok_or_else(|| self.unexpected("`->`"))?;
        self.eat(arrow);
        if self.is_done() {
            return Err(self.unexpected("a successor (a deadlock has no `->`)"));
        }
        self.names(|successor| states.successor(state, successor))
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}
