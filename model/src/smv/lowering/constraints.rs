//! Turns assignments and constraints into the conjuncts of the circuit.

use super::assignments::{Assignment, Demands, assign};
use super::cycles::refuse_cycles;
use crate::circuit::{Literal, Role};
use crate::smv::flattening::{Context, Items, Program, ScopeId};
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::{Expression, Item, Moment};
use crate::smv::types::Term;

pub fn constrain(program: &mut Program, items: &Items) -> Parsed<()> {
    let mut demands = Demands::default();
    for &(scope, ref item) in items {
        match **item {
            Item::Assign(moment, ref target, ref value) => {
                let path = program.path(target, scope)?;
                let assignment = assignment(program, moment, target.at, value, scope)?;
                assign(program, &path, assignment, &mut demands)?;
            }
            Item::Constraint(moment, ref condition) => {
                constraint(program, moment, condition, scope, &mut demands)?;
            }
            Item::Fairness(ref condition) => fairness(program, condition, scope)?,
            _ => {}
        }
    }
    refuse_cycles(&program.calculator, &demands)?;
    for conditions in [&demands.initial, &demands.invariant] {
        let risk = program.calculator.unless_false(conditions);
        program.calculator.exclude(risk)?;
    }
    complete(program, demands);
    Ok(())
}

/// Evaluates an expression, which may read inputs and the next state only if it is about a step.
fn term_at(
    program: &mut Program,
    moment: Moment,
    expression: &Expression,
    scope: ScopeId,
) -> Parsed<Term> {
    let term = program.term(expression, Context::now(scope))?;
    if moment != Moment::Next && term.reads_step() {
        let what = if term.reads_next { "`next`" } else { "an input variable or `running`" };
        return refuse(expression.at, format!("{what} cannot stand in a condition on one state"));
    }
    Ok(term)
}

fn assignment(
    program: &mut Program,
    moment: Moment,
    at: usize,
    value: &Expression,
    scope: ScopeId,
) -> Parsed<Assignment> {
    let term = term_at(program, moment, value, scope)?;
    let successor_value = match moment {
        Moment::Always => program.term(value, Context::next(scope))?.value,
        Moment::Initial | Moment::Next => term.value.clone(),
    };
    let process = program.names.process(scope);
    Ok(Assignment {
        at,
        moment,
        scope,
        process,
        value: term.value,
        successor_value,
        fault: term.fault,
    })
}

/// `INIT`, `TRANS` or `INVAR`.
fn constraint(
    program: &mut Program,
    moment: Moment,
    condition: &Expression,
    scope: ScopeId,
    demands: &mut Demands,
) -> Parsed<()> {
    let term = term_at(program, moment, condition, scope)?;
    let holds = term.condition(condition.at)?;
    match moment {
        Moment::Initial => demands.initial.push((holds, term.fault)),
        Moment::Next => {
            program.calculator.exclude(term.fault)?;
            demands.transition.push(holds);
        }
        Moment::Always => {
            demands.invariant.push((holds, term.fault));
            let of_successor = program.term(condition, Context::next(scope))?;
            demands.transition.push(of_successor.condition(condition.at)?);
        }
    }
    Ok(())
}

fn fairness(program: &mut Program, condition: &Expression, scope: ScopeId) -> Parsed<()> {
    let term = program.term(condition, Context::now(scope))?;
    if term.reads_next {
        return refuse(condition.at, "`next` cannot stand in a fairness constraint");
    }
    program.calculator.exclude(term.fault)?;
    program.calculator.circuit.fairness.push(term.condition(condition.at)?);
    Ok(())
}

/// Adds what goes without saying: codes are valid, a frozen variable keeps its value, and so does
/// one that has `next` assignments while no process with one of them runs.
fn complete(program: &mut Program, demands: Demands) {
    let Demands { assignments, initial, invariant, mut transition } = demands;
    let mut initial: Vec<Literal> =
        initial.iter().chain(&invariant).map(|&(holds, _)| holds).collect();
    for (id, variable) in program.calculator.variables.iter().enumerate() {
        if variable.role != Role::Input {
            initial.push(variable.now.is_valid);
        }
        transition.push(variable.next.is_valid);
        let writers =
            assignments.get(&id).into_iter().flatten().filter(|a| a.moment == Moment::Next);
        let turns: Vec<Literal> = writers.map(|writer| program.running(writer.scope)).collect();
        if variable.is_frozen || !turns.is_empty() {
            let circuit = &mut program.calculator.circuit;
            let is_written = circuit.gates.any(turns);
            for bit in variable.bits.clone() {
                let is_kept = circuit.keeps(bit);
                transition.push(circuit.gates.or(is_written, is_kept));
            }
        }
    }
    let circuit = &mut program.calculator.circuit;
    circuit.initial = circuit.gates.conjuncts(&initial);
    circuit.transition = circuit.gates.conjuncts(&transition);
    circuit.define_self_loop();
}
