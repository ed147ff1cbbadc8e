//! The rules for a formula that tells two models apart.

use certl_certificate::Certificate;
use certl_certificate::comparison::{Difference, Part};
use certl_logic::{Atom, Binary, Builder, Formula, FormulaId, Node, Unary};
use certl_model::comparison::{Comparison, Observation, Relation, Side};
use certl_model::{Deadlocks, Property, Question, Settings, Verdict};
use certl_report::Distinction;

use crate::check::validate_within;
use crate::limits::Limits;
use crate::rejection::{Rejection, malformed};

/// The most characters of a formula, whose shared parts are printed at each use.
const MAX_CHARACTERS: usize = 1_000_000;

/// `logic`: related models would agree on the formula. `differs`: these two do not.
pub(super) fn difference(
    comparison: &Comparison,
    difference: &Difference,
    limits: &Limits,
) -> Result<Distinction, Rejection> {
    let relation = comparison.observed().relation;
    let holds_in = if difference.holds_in_left { Side::Left } else { Side::Right };
    if let Some(part) = difference.formula.iter().find(|part| !is_in_logic(part, relation)) {
        return Err(Rejection::new("logic", format!("`{relation}` does not preserve {part:?}")));
    }
    // What holds of all paths of the right model holds of the left one's, but not the other way.
    if !relation.is_symmetric() && holds_in == Side::Left {
        return Err(Rejection::new("logic", "the formula must hold in the right model"));
    }
    let mut texts = [String::new(), String::new()];
    for (side, proofs) in [(Side::Left, &difference.left), (Side::Right, &difference.right)] {
        let question = question(comparison, &difference.formula, side)?;
        let findings = validate_within(&question, &Certificate::Check(proofs.clone()), limits)?;
        if findings.verdict(&question, 0) != Verdict::from(side == holds_in) {
            let cause = format!("its verdict in the {} model is not proved", side.name());
            return Err(Rejection::new("differs", cause));
        }
        texts[side as usize] = question.properties()[0].text.clone();
    }
    Ok(Distinction::new(texts, holds_in))
}

fn is_in_logic(part: &Part, relation: Relation) -> bool {
    use Relation::{Bisimulation, Simulation, Stutter, TraceInclusion, Traces};
    match part {
        Part::Constant(_) | Part::Literal(..) | Part::And(..) | Part::Or(..) => true,
        Part::AF(_) | Part::AG(_) => matches!(relation, Bisimulation | Stutter | Simulation),
        Part::AX(_) => matches!(relation, Bisimulation | Simulation),
        Part::EX(_) => relation == Bisimulation,
        Part::Not(_) | Part::EF(_) | Part::EG(_) | Part::EU(..) => {
            matches!(relation, Bisimulation | Stutter)
        }
        Part::X(_) | Part::G(_) => matches!(relation, Traces | TraceInclusion),
        _ => false,
    }
}

/// The question whether one of the models satisfies a formula over the observations.
pub fn question(
    comparison: &Comparison,
    parts: &[Part],
    side: Side,
) -> Result<Question, Rejection> {
    let (observed, listing) = (comparison.observed(), comparison.side(side));
    let observations = &observed.observations;
    let meant = formula(parts, observations, |seen| seen.formulas[side as usize].clone())?;
    let spelt = formula(parts, observations, |seen| {
        Atom::Expression(seen.texts[side as usize].as_str().into()).into()
    })?;
    let text = spelt.excerpt(MAX_CHARACTERS + 1);
    if text.chars().count() > MAX_CHARACTERS {
        return Err(malformed("the formula is too long to print"));
    }
    let mut property = Property::new("distinguishing", meant);
    property.text = text;
    // With no deadlock all modes mean the same, and `loop` needs no proof about deadlocks.
    let deadlocks = if listing.has_deadlock { observed.deadlocks } else { Deadlocks::Loop };
    let settings = Settings::default().deadlocks(deadlocks);
    Question::new(listing.model.clone(), vec![property], settings).map_err(malformed)
}

fn formula(
    parts: &[Part],
    observations: &[Observation],
    said: impl Fn(&Observation) -> Formula,
) -> Result<Formula, Rejection> {
    let mut builder = Builder::new();
    let mut ids: Vec<FormulaId> = Vec::new();
    for &part in parts {
        let earlier = |position: u32| {
            ids.get(position as usize)
                .copied()
                .ok_or_else(|| malformed("an operand comes too late"))
        };
        let node = match part {
            Part::Constant(value) => Node::Constant(value),
            Part::Literal(position, value) => {
                let observation = observations.get(position as usize);
                let atom = builder
                    .import(&said(observation.ok_or_else(|| malformed("no such observation"))?));
                if value { builder.node(atom).clone() } else { Node::Unary(Unary::Not, atom) }
            }
            Part::And(a, b) => Node::Binary(Binary::And, earlier(a)?, earlier(b)?),
            Part::Or(a, b) => Node::Binary(Binary::Or, earlier(a)?, earlier(b)?),
            Part::EU(a, b) => Node::Binary(Binary::EU, earlier(a)?, earlier(b)?),
            Part::Not(a) => Node::Unary(Unary::Not, earlier(a)?),
            Part::EX(a) => Node::Unary(Unary::EX, earlier(a)?),
            Part::AX(a) => Node::Unary(Unary::AX, earlier(a)?),
            Part::EF(a) => Node::Unary(Unary::EF, earlier(a)?),
            Part::AF(a) => Node::Unary(Unary::AF, earlier(a)?),
            Part::EG(a) => Node::Unary(Unary::EG, earlier(a)?),
            Part::AG(a) => Node::Unary(Unary::AG, earlier(a)?),
            Part::X(a) => Node::Unary(Unary::X, earlier(a)?),
            Part::G(a) => Node::Unary(Unary::G, earlier(a)?),
            _ => return Err(malformed("this kind of operator is not known")),
        };
        ids.push(builder.add(node));
    }
    Ok(builder.finish(*ids.last().ok_or_else(|| malformed("the formula is empty"))?))
}
