//! TAPAAL's queries as text, in a `.q` file or in the net's own file.

use certl_logic::{Formula, Fragment, Logic, Node, ParseError};

use super::Net;
use crate::position::Locator;
use crate::{Error, Property, Source};

pub(super) const GAME: &str = "games are not supported: they ask for a strategy";

/// Reads a `.q` file: one query, or else one on each line.
pub(crate) fn read_queries(source: &Source, net: &mut Net) -> Result<Vec<Property>, Error> {
    let mut locator = Locator::new(source);
    let mut read = |text: &str| {
        let formula = net.query(text).map_err(|error| source.formula_error(text, &error))?;
        Ok(Property::new("", formula).at(locator.of(text)))
    };
    let lines = source.text().lines().map(|line| crate::property::without_comment(line, false));
    let lines = lines.map(str::trim).filter(|line| !line.is_empty());
    read(source.text()).map(|only| vec![only]).or_else(|_: Error| lines.map(read).collect())
}

impl Net {
    /// Reads a query. In TAPAAL's `EF a = 1 and b = 1`, the one temporal operator covers all the rest.
    pub(super) fn query(&mut self, text: &str) -> Result<Formula, ParseError> {
        let start = text.trim_start();
        if start.strip_prefix("control").is_some_and(|rest| rest.trim_start().starts_with(':')) {
            return Err(ParseError::new(text.len() - start.len(), GAME));
        }
        let formula = self.users_formula(text, Logic::CtlStar)?;
        // The name of a place may start with the letters of an operator.
        let word = certl_logic::read_name(start).map_or(0, |name| name.1);
        if let (operator @ ("EF" | "EG" | "AF" | "AG"), rest) = start.split_at(word)
            && let Ok(whole) = self.formula(&format!("{operator} ({rest})"), Logic::CtlStar)
            && let &Node::Unary(_, operand) = whole.node(whole.root())
            && whole.subformula(operand).fragment() == Fragment::Propositional
        {
            return Ok(whole);
        }
        Ok(formula)
    }
}
