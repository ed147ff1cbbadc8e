//! Reads a formula about a program as NuSMV would, or else in any other notation.

use certl_logic::{Formula, Fragment, Logic};

use super::atoms::{Formulas, Recorded};
use super::temporal::translate;
use crate::smv::flattening::MAIN;
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::{Parser, Tree};

pub fn formula(formulas: &mut Formulas, text: &str, logic: Logic) -> Parsed<Formula> {
    let formula = read(formulas, text, logic)?;
    match (logic, formula.fragment()) {
        (Logic::CtlStar, Fragment::Propositional | Fragment::Ltl) => {
            formulas.of_steps(&formula, Recorded::Next, 0)
        }
        _ => formulas.of_states(formula, 0),
    }
}

/// Where both ways fail, the fault is that of the one that got further.
fn read(formulas: &mut Formulas, text: &str, logic: Logic) -> Parsed<Formula> {
    let expression = match native(text) {
        Ok(expression) => expression,
        Err(first) => {
            let second = certl_logic::parse(text, logic, formulas);
            return second
                .map_err(|second| if first.offset > second.offset { first } else { second });
        }
    };
    match translate(formulas, &expression, MAIN) {
        Ok(formula) if logic == Logic::CtlStar || formula.is_ctl() => Ok(formula),
        // That parser says why a formula is not CTL.
        Ok(_) => certl_logic::parse(text, logic, formulas),
        Err(error) => certl_logic::parse(text, logic, formulas).map_err(|_| error),
    }
}

/// The whole text as an expression of SMV.
fn native(text: &str) -> Parsed<Tree> {
    let mut parser = Parser::new(text);
    let expression = parser.expression()?;
    parser.eat(";");
    // In SMV the arrow `-->` would start a comment.
    if !parser.is_at_end() || text.contains("-->") {
        return refuse(0, "this is no expression of SMV");
    }
    Ok(expression)
}
