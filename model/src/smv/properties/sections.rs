//! The program's own specifications and `COMPASSION` constraints.

use certl_logic::{Binary, Builder, Formula, Node, Unary};
use rustc_hash::FxHashSet;

use super::atoms::{Formulas, Recorded};
use super::influence::Influence;
use super::temporal::{connective, translate};
use crate::smv::flattening::{Context, Entity, Items, MAIN, Program, ScopeId};
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::{
    Body, Expression, Form, Item, LOOSEST, Origins, Section, Specification, print,
};
use crate::{Delay, Kind, Property, Quantity};

/// A specification in one instance.
struct Stated<'a> {
    specification: &'a Specification,
    /// The instance that it is about.
    scope: ScopeId,
    property: Property,
}

/// The properties of all instances, in the order in which NuSMV reports them.
pub fn specifications(
    formulas: &mut Formulas,
    items: &Items,
    origins: &mut Origins,
) -> Parsed<Vec<Property>> {
    let mut all = Vec::new();
    let mut names = FxHashSet::default();
    for &(own_scope, ref item) in items {
        let Item::Specification(specification) = &**item else { continue };
        let scope = subject(&mut formulas.program, specification, own_scope)?;
        let property = property(formulas, specification, scope)?;
        if !property.name.is_empty() && !names.insert(property.name.clone()) {
            return refuse(
                specification.at,
                format!("two properties are named `{}`", property.name),
            );
        }
        all.push(Stated { specification, scope, property });
    }
    // In the order of the text, all positions take one pass over it.
    let mut in_text: Vec<&mut Stated> = all.iter_mut().collect();
    in_text.sort_by_key(|stated| stated.specification.at);
    for stated in in_text {
        stated.property.position = Some(origins.position(stated.specification.at));
    }
    if all.len() > 1 {
        let mut influence = Influence::new(&mut formulas.program, items);
        all.sort_by_cached_key(|stated| {
            let Specification { section, body, .. } = stated.specification;
            (*section, influence.count(&body.expressions(), stated.scope))
        });
    }
    Ok(all.into_iter().map(|stated| stated.property).collect())
}

/// The instance that a specification is about: its own, or the one after `IN`.
fn subject(program: &mut Program, specification: &Specification, own: ScopeId) -> Parsed<ScopeId> {
    let Some(instance) = &specification.within else { return Ok(own) };
    let path = program.path(instance, own)?;
    match program.names.entity(&path) {
        Some(Entity::Instance(inner)) => Ok(inner),
        _ => refuse(instance.at, format!("`{path}` is no instance")),
    }
}

fn property(
    formulas: &mut Formulas,
    specification: &Specification,
    scope: ScopeId,
) -> Parsed<Property> {
    let Specification { at, section, .. } = *specification;
    let name = match &specification.name {
        Some(name) => formulas.program.declared_name(name, scope)?,
        None => String::new(),
    };
    let place = match scope {
        MAIN => String::new(),
        _ => format!(" IN {}", formulas.program.names.path(scope)),
    };
    let written = |expression: &Expression| print(expression, LOOSEST, &str::to_owned);
    match &specification.body {
        Body::Unread(text) => {
            Ok(Property::unsupported(name, format!("{text}{place}"), "PSLSPEC is not supported"))
        }
        Body::Delay { is_longest, from, to } => {
            let keyword = if *is_longest { "MAX" } else { "MIN" };
            let text = format!("{keyword}[{}, {}]{place}", written(from), written(to));
            let mut states = |expression: &Expression| {
                refuse_foreign(expression, Section::Ctl)?;
                let formula = translate(formulas, expression, scope)?;
                formulas.of_states(formula, at)
            };
            let delay = Delay { from: states(from)?, to: states(to)? };
            let quantity =
                if *is_longest { Quantity::Longest(delay) } else { Quantity::Shortest(delay) };
            Ok(Property::of_quantity(name, text, quantity))
        }
        Body::Formula(body) => {
            refuse_foreign(body, section)?;
            let formula = translate(formulas, body, scope)?;
            let (kind, formula) = match section {
                Section::Ctl => (Kind::Ctl, formulas.of_states(formula, at)?),
                Section::Ltl => (Kind::Ltl, formulas.of_steps(&formula, Recorded::Next, at)?),
                _ => {
                    // A record is true in an initial state, where there is no last step.
                    let condition = formulas.of_steps(&formula, Recorded::Here, at)?;
                    (Kind::Invariant, Formula::unary(Unary::AG, &condition))
                }
            };
            Ok(Property::written(name, kind, written(body) + &place, formula))
        }
    }
}

/// Each section takes the operators of its own logic only.
fn refuse_foreign(expression: &Expression, section: Section) -> Parsed<()> {
    let own = match &expression.form {
        _ if !expression.is_temporal => return Ok(()),
        Form::Prefix(operator, ..) if operator.is_path() => Section::Ltl,
        Form::Prefix(..) | Form::Until(..) => Section::Ctl,
        Form::Chain(_, links) if connective(links[0].operator).is_some_and(Binary::is_path) => {
            Section::Ltl
        }
        _ => section,
    };
    if own != section {
        let message = match own {
            Section::Ctl => "this is a CTL formula, so it belongs after `SPEC`",
            _ => "this is an LTL formula, so it belongs after `LTLSPEC`",
        };
        return refuse(expression.at, message);
    }
    expression.form.operands().into_iter().try_for_each(|operand| refuse_foreign(operand, section))
}

/// The conjunction of all `COMPASSION (p, q)`, as a path formula.
///
/// If `p` holds infinitely often, so does `q`. That is written `G F (q | G !p)`, which an automaton
/// checks with one bit.
pub fn compassion(formulas: &mut Formulas, items: &Items) -> Parsed<Option<Formula>> {
    let mut builder = Builder::new();
    let mut all = None;
    for &(scope, ref item) in items {
        let Item::Compassion(premise, response) = &**item else { continue };
        let mut condition = |expression: &Expression| -> Parsed<_> {
            if formulas.program.term(expression, Context::now(scope))?.reads_next {
                return refuse(expression.at, "`next` cannot stand in a fairness constraint");
            }
            let atom = formulas.total_atom(expression, scope)?;
            Ok(builder.import(&formulas.of_steps(&atom.into(), Recorded::Here, expression.at)?))
        };
        let premise = condition(premise)?;
        let response = condition(response)?;
        let absent = builder.add(Node::Unary(Unary::Not, premise));
        let never_again = builder.add(Node::Unary(Unary::G, absent));
        let met = builder.add(Node::Binary(Binary::Or, response, never_again));
        let eventually = builder.add(Node::Unary(Unary::F, met));
        let often = builder.add(Node::Unary(Unary::G, eventually));
        all = Some(
            all.map_or(often, |earlier| builder.add(Node::Binary(Binary::And, earlier, often))),
        );
    }
    Ok(all.map(|root| builder.finish(root)))
}
