//! What one assignment demands of states and steps, and when it is faulty.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::circuit::{Literal, Role};
use crate::smv::flattening::{Entity, Program, ScopeId};
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::Moment;
use crate::smv::types::{
    Calculator, Constant, Declared, Domain, Integer, Member, Risk, Scalar, Value,
};

/// An assignment as it is written, with its value worked out.
#[derive(Clone)]
pub struct Assignment {
    pub at: usize,
    pub moment: Moment,
    /// The instance that it is written in, and the process of that.
    pub scope: ScopeId,
    pub process: ScopeId,
    pub value: Arc<Value>,
    /// The value that the successor's variable must have: for an assignment that holds always,
    /// this is `value` in terms of the successor.
    pub successor_value: Arc<Value>,
    pub fault: Risk,
}

/// What the sections have demanded so far.
#[derive(Default)]
pub struct Demands {
    /// By the number of the variable. An array's assignment is split into those of its elements.
    pub assignments: BTreeMap<usize, Vec<Assignment>>,
    /// The conditions on initial states, each with its fault.
    pub initial: Vec<(Literal, Risk)>,
    /// The conditions on all states. What they say of a successor is in `transition` too.
    pub invariant: Vec<(Literal, Risk)>,
    pub transition: Vec<Literal>,
}

/// Adds an assignment to the variable or the array with this full name.
pub fn assign(
    program: &mut Program,
    path: &str,
    assignment: Assignment,
    demands: &mut Demands,
) -> Parsed<()> {
    let at = assignment.at;
    match program.names.entity(path) {
        Some(Entity::Variable(id)) => assign_variable(program, path, id, assignment, demands),
        Some(Entity::Array(low, high)) => {
            let count = (high - low + 1) as usize;
            let values = assignment.value.elements(low, count);
            let Some((values, later)) = values.zip(assignment.successor_value.elements(low, count))
            else {
                return wrong_type(path, &format!("array {low}..{high}"), &assignment);
            };
            for (index, (value, later)) in (low..).zip(values.iter().zip(later)) {
                let element = Assignment {
                    value: value.clone(),
                    successor_value: later.clone(),
                    ..assignment
                };
                assign(program, &format!("{path}[{index}]"), element, demands)?;
            }
            Ok(())
        }
        Some(_) => refuse(at, format!("`{path}` is no variable, so it cannot be assigned")),
        None => refuse(at, program.names.undeclared(path, assignment.scope)),
    }
}

fn assign_variable(
    program: &mut Program,
    path: &str,
    id: usize,
    assignment: Assignment,
    demands: &mut Demands,
) -> Parsed<()> {
    let Assignment { at, moment, ref value, fault, .. } = assignment;
    let applies =
        if moment == Moment::Next { program.running(assignment.scope) } else { Literal::TRUE };
    let calculator = &mut program.calculator;
    let variable = calculator.variables[id].clone();
    let earlier = demands.assignments.entry(id).or_default();
    if let Some(why) = objection(&variable, &assignment, earlier) {
        return refuse(at, format!("`{path}` {why}"));
    }
    let holds_now = match moment {
        Moment::Next => Some(Literal::TRUE),
        _ => variable.now.value.is_in(value, calculator.gates()),
    };
    let holds_next = match moment {
        Moment::Initial => Some(Literal::TRUE),
        _ => variable.next.value.is_in(&assignment.successor_value, calculator.gates()),
    };
    let fits = is_assignable(value, &variable.now.value);
    let (Some(holds_now), Some(holds_next), true) = (holds_now, holds_next, fits) else {
        return wrong_type(path, &variable.now.value.kind(), &assignment);
    };

    // The fault of a condition on states is excluded later, since other conditions may guard it.
    let outside = outside(calculator, path, &variable, value, at);
    let outside = calculator.guarded(!calculator.when(fault), outside);
    let risk = if moment == Moment::Next { calculator.either(fault, outside) } else { outside };
    let risk = calculator.guarded(applies, risk);
    calculator.exclude(risk)?;

    match moment {
        Moment::Initial => demands.initial.push((holds_now, fault)),
        Moment::Always => demands.invariant.push((holds_now, fault)),
        Moment::Next => {}
    }
    let gates = calculator.gates();
    for conjunct in gates.conjuncts(&[holds_next]) {
        demands.transition.push(gates.or(!applies, conjunct));
    }
    earlier.push(assignment);
    calculator.spend(1, at)
}

fn wrong_type<T>(path: &str, wanted: &str, assignment: &Assignment) -> Parsed<T> {
    let found = assignment.value.kind();
    refuse(assignment.at, format!("type error: `{path}` is {wanted}, and is assigned {found}"))
}

/// Why a variable cannot take one more assignment, if it cannot.
fn objection(
    variable: &Declared,
    new: &Assignment,
    earlier: &[Assignment],
) -> Option<&'static str> {
    let clashes = |old: &Assignment| match (old.moment, new.moment) {
        (Moment::Next, Moment::Next) => old.process == new.process,
        (old, new) => old == new || old == Moment::Always || new == Moment::Always,
    };
    if variable.role == Role::Input {
        Some("is an input, so it cannot be assigned")
    } else if variable.is_frozen && new.moment != Moment::Initial {
        Some("is frozen, so only its initial value can be assigned")
    } else {
        earlier.iter().any(clashes).then_some("is assigned more than once")
    }
}

/// An integer variable takes no symbols, and a symbolic one no integers, even in an untaken branch.
fn is_assignable(value: &Arc<Value>, target: &Value) -> bool {
    let Some(target) = target.scalar() else { return true };
    let fits = |member: &Member| {
        !member.is_boolean()
            && (!member.may_be_symbol() || !target.symbols.is_empty())
            && (!member.may_be_number() || target.number.is_some())
    };
    value.members().into_iter().flatten().all(|(_, member)| fits(&member))
}

/// The fault of a value that the variable's type lacks.
fn outside(
    calculator: &mut Calculator,
    path: &str,
    variable: &Declared,
    value: &Arc<Value>,
    at: usize,
) -> Risk {
    let allowed = match &variable.domain {
        &Domain::Range(low, high) => vec![Member::Range(low, high)],
        Domain::Enumeration(all) => all.iter().map(|c| Member::One(Arc::new(c.into()))).collect(),
        Domain::Boolean | Domain::Word { .. } => return None,
    };
    let allowed = Value::Set(allowed.into_iter().map(|member| (Literal::TRUE, member)).collect());
    let known_symbols = &variable.now.value.scalar()?.symbols;
    let message = format!("cannot assign {{}} to `{path}`, whose type lacks that value");
    let mut risk = None;
    for (condition, member) in value.members()? {
        let value = match member {
            Member::One(value) => value,
            Member::Range(low, high) => {
                Arc::new(Integer::constant(worst_member(low, high, &variable.domain)).into())
            }
        };
        let gates = calculator.gates();
        let is_lacking = match value.scalar()? {
            // Saying which symbols are missing is far plainer than saying that none is there.
            Scalar { symbols, number: None } => {
                let missing =
                    symbols.iter().filter(|(symbol, _)| !known_symbols.contains_key(*symbol));
                gates.any(missing.map(|(_, &is_it)| is_it))
            }
            _ => !value.is_in(&allowed, gates)?,
        };
        let when = gates.and(condition, is_lacking);
        let here = calculator.site(when, at, &message, Some(value));
        risk = calculator.either(risk, here);
    }
    risk
}

/// A number from `low` to `high` that the domain lacks, if it lacks any.
fn worst_member(low: i64, high: i64, domain: &Domain) -> i64 {
    match *domain {
        Domain::Enumeration(ref all) => {
            (low..=high).find(|&number| !all.contains(&Constant::Number(number))).unwrap_or(high)
        }
        Domain::Range(first, _) if low < first => low,
        _ => high,
    }
}
