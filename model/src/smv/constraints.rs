//! Turns assignments and constraints into the conjuncts of the circuit.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluate::{Context, Term};
use super::faults::Risk;
use super::integer::Integer;
use super::names::{Entity, Items, ScopeId};
use super::syntax::{Expression, Item, Moment};
use super::value::{Member, Scalar, Value};
use super::variables::{Constant, Domain};
use super::{Parsed, Program, refuse};
use crate::circuit::{Gate, Literal, Role, Wire};

/// An assignment to a variable that is no array.
struct Assignment {
    at: usize,
    moment: Moment,
    process: ScopeId,
    value: Arc<Value>,
}

/// What the sections have said so far.
#[derive(Default)]
struct Collected {
    assignments: BTreeMap<usize, Vec<Assignment>>,
    /// The constraints on initial states, and those on all states, each with its fault.
    initial: Vec<(Literal, Risk)>,
    invariant: Vec<(Literal, Risk)>,
    transition: Vec<Literal>,
}

impl Program {
    pub fn constrain(&mut self, items: &Items) -> Parsed<()> {
        let mut all = Collected::default();
        for (scope, item) in items {
            let (now, next) = (Context::now(*scope), Context { scope: *scope, next: true });
            match &**item {
                Item::Assign(moment, target, value) => {
                    let path = self.path(target, *scope)?;
                    let term = self.allowed(value, now, *moment)?;
                    let later = if *moment == Moment::Always {
                        self.term(value, next)?
                    } else {
                        term.clone()
                    };
                    let assignment = Assignment {
                        at: target.at,
                        moment: *moment,
                        process: self.scopes[scope.0].process,
                        value: term.value,
                    };
                    self.assign(&path, *scope, assignment, &later.value, term.fault, &mut all)?;
                }
                Item::Constraint(moment, condition) => {
                    let term = self.allowed(condition, now, *moment)?;
                    let holds = term.condition(condition.at)?;
                    match moment {
                        Moment::Initial => all.initial.push((holds, term.fault)),
                        Moment::Next => {
                            all.transition.push(self.exclude(term.fault).and(Ok(holds))?)
                        }
                        Moment::Always => {
                            all.invariant.push((holds, term.fault));
                            all.transition
                                .push(self.term(condition, next)?.condition(condition.at)?);
                        }
                    }
                }
                Item::Fairness(condition) => {
                    let term = self.term(condition, now)?;
                    if term.reads_next {
                        return refuse(
                            condition.at,
                            "`next` cannot stand in a fairness constraint",
                        );
                    }
                    self.exclude(term.fault)?;
                    self.circuit.fairness.push(term.condition(condition.at)?);
                }
                _ => {}
            }
        }
        self.refuse_cycles(&all, Wire::Now, &[Moment::Initial, Moment::Always])?;
        self.refuse_cycles(&all, Wire::Next, &[Moment::Next])?;
        self.complete(all)
    }

    /// Evaluates an expression, which may read inputs and the next state only if it is about a step.
    fn allowed(
        &mut self,
        expression: &Expression,
        context: Context,
        moment: Moment,
    ) -> Parsed<Term> {
        let term = self.term(expression, context)?;
        if moment != Moment::Next && (term.reads_input || term.reads_next) {
            let what = if term.reads_next { "`next`" } else { "an input variable or `running`" };
            return refuse(
                expression.at,
                format!("{what} cannot stand in a condition on one state"),
            );
        }
        Ok(term)
    }

    /// `later` is the value in terms of the successor, for an assignment that holds always.
    fn assign(
        &mut self,
        path: &str,
        scope: ScopeId,
        assignment: Assignment,
        later: &Arc<Value>,
        fault: Risk,
        all: &mut Collected,
    ) -> Parsed<()> {
        let Assignment { at, moment, process, ref value } = assignment;
        let id = match (self.entities.get(path).copied(), &**value, &**later) {
            (Some(Entity::Variable(id)), ..) => id,
            (Some(Entity::Array(low, high)), Value::Array(first, now), Value::Array(_, next))
                if (low, high - low + 1) == (*first, now.len() as i64) =>
            {
                return (low..).zip(now.iter().zip(next)).try_for_each(|(index, (now, next))| {
                    let element = Assignment { value: now.clone(), ..assignment };
                    self.assign(&format!("{path}[{index}]"), scope, element, next, fault, all)
                });
            }
            (Some(Entity::Array(low, high)), ..) => {
                let found = value.kind();
                return refuse(
                    at,
                    format!("type error: `{path}` is array {low}..{high}, and is assigned {found}"),
                );
            }
            (None, ..) => return refuse(at, self.undeclared(path, scope)),
            _ => return refuse(at, format!("`{path}` is no variable, so it cannot be assigned")),
        };
        self.refuse_double(
            path,
            id,
            &assignment,
            all.assignments.get(&id).map_or(&[], |earlier| earlier),
        )?;
        let [now, next] = self.variables[id].values.clone();
        let gates = &mut self.circuit.gates;
        let (holds, will_hold) = match moment {
            Moment::Initial => (now.is_in(value, gates), Some(Literal::TRUE)),
            Moment::Next => (Some(Literal::TRUE), next.is_in(later, gates)),
            Moment::Always => (now.is_in(value, gates), next.is_in(later, gates)),
        };
        let (Some(holds), Some(will_hold), true) = (holds, will_hold, is_assignable(value, &now))
        else {
            let (wanted, found) = (now.kind(), value.kind());
            return refuse(
                at,
                format!("type error: `{path}` is {wanted}, and is assigned {found}"),
            );
        };
        let running = if moment == Moment::Next { self.running(process) } else { Literal::TRUE };
        let outside = self.outside(path, id, value, at);
        let outside = self.guarded(!self.when(fault), outside);
        let risk = if moment == Moment::Next { self.either(fault, outside) } else { outside };
        let risk = self.guarded(running, risk);
        self.exclude(risk)?;
        match moment {
            Moment::Initial => all.initial.push((holds, fault)),
            Moment::Always => all.invariant.push((holds, fault)),
            Moment::Next => {}
        }
        let gates = &mut self.circuit.gates;
        all.transition
            .extend(gates.conjuncts(&[will_hold]).into_iter().map(|c| gates.or(!running, c)));
        all.assignments.entry(id).or_default().push(assignment);
        self.spend(1, at)
    }

    fn refuse_double(
        &self,
        path: &str,
        id: usize,
        new: &Assignment,
        earlier: &[Assignment],
    ) -> Parsed<()> {
        let clashes = |old: &Assignment| match (old.moment, new.moment) {
            (Moment::Next, Moment::Next) => old.process == new.process,
            (old, new) => old == new || old == Moment::Always || new == Moment::Always,
        };
        let why = match &self.variables[id] {
            variable if variable.role == Role::Input => "is an input, so it cannot be assigned",
            variable if variable.is_frozen && new.moment != Moment::Initial => {
                "is frozen, so only its initial value can be assigned"
            }
            _ if earlier.iter().any(clashes) => "is assigned more than once",
            _ => return Ok(()),
        };
        refuse(new.at, format!("`{path}` {why}"))
    }

    /// The fault of a value that the variable's type lacks.
    fn outside(&mut self, path: &str, id: usize, value: &Arc<Value>, at: usize) -> Risk {
        let domain = self.variables[id].domain.clone();
        let allowed = match domain {
            Domain::Range(low, high) => vec![Member::Range(low, high)],
            Domain::Enumeration(ref all) => all
                .iter()
                .map(|constant| Member::One(Arc::new(Value::Scalar(constant.into()))))
                .collect(),
            _ => return None,
        };
        let allowed =
            Value::Set(allowed.into_iter().map(|member| (Literal::TRUE, member)).collect());
        let message = format!("cannot assign {{}} to `{path}`, whose type lacks that value");
        let mut risk = None;
        for (condition, member) in value.members()? {
            let value = match (member, &domain) {
                (Member::One(value), _) => value,
                (Member::Range(low, high), domain) => {
                    let missing = match *domain {
                        Domain::Enumeration(ref all) => {
                            (low..=high).find(|&n| !all.contains(&Constant::Number(n)))
                        }
                        Domain::Range(first, _) if low < first => Some(low),
                        _ => None,
                    };
                    Arc::new(Integer::constant(missing.unwrap_or(high)).into())
                }
            };
            let gates = &mut self.circuit.gates;
            let when = match value.scalar()? {
                // Saying which symbols are missing is far plainer than saying that none is there.
                Scalar { symbols, number: None } => {
                    let known = &self.variables[id].values[0].scalar()?.symbols;
                    gates.any(
                        symbols.iter().filter(|(s, _)| !known.contains_key(*s)).map(|(_, &is)| is),
                    )
                }
                _ => !value.is_in(&allowed, gates)?,
            };
            let when = gates.and(condition, when);
            let here = self.site(when, at, &message, Some(&value));
            risk = self.either(risk, here);
        }
        risk
    }

    /// Refuses assignments of these moments that depend on each other in a circle.
    fn refuse_cycles(
        &self,
        all: &Collected,
        wire: fn(u32) -> Wire,
        moments: &[Moment],
    ) -> Parsed<()> {
        let gates = self.circuit.gates.all();
        // The graph has a node for each gate, and after those one for each variable.
        let assignments = |node: usize| {
            let all = node.checked_sub(gates.len()).and_then(|id| all.assignments.get(&id));
            all.into_iter().flatten().filter(|assignment| moments.contains(&assignment.moment))
        };
        let successors = |node: usize| match gates.get(node) {
            Some(&Gate::And(a, b)) => vec![a.gate(), b.gate()],
            Some(&Gate::Source(source)) if source == wire(source.bit()) => {
                self.owner(source.bit()).map(|id| gates.len() + id).into_iter().collect()
            }
            _ => {
                let mut literals = Vec::new();
                assignments(node).for_each(|assignment| assignment.value.literals(&mut literals));
                literals.into_iter().map(Literal::gate).collect()
            }
        };
        let mut is_open: FxHashMap<usize, bool> = FxHashMap::default();
        let mut stack =
            vec![(usize::MAX, all.assignments.keys().rev().map(|id| gates.len() + id).collect())];
        while let Some((node, rest)) = stack.last_mut() {
            let Some(next) = Vec::pop(rest) else {
                is_open.insert(*node, false);
                stack.pop();
                continue;
            };
            match is_open.get(&next) {
                None => {
                    is_open.insert(next, true);
                    stack.push((next, successors(next)));
                }
                Some(false) => {}
                Some(true) => {
                    let circle = stack.iter().map(|entry| entry.0).skip_while(|&node| node != next);
                    let circle: Vec<usize> = circle.filter(|&node| node >= gates.len()).collect();
                    let name =
                        |node: &usize| &self.circuit.variables()[node - gates.len()].name[..];
                    let names: Vec<&str> =
                        circle.iter().chain(&circle[..1]).take(20).map(name).collect();
                    let at = assignments(circle[0]).next().map_or(0, |assignment| assignment.at);
                    return refuse(
                        at,
                        format!("circular assignment: {}", names.join(" depends on ")),
                    );
                }
            }
        }
        Ok(())
    }

    /// Adds what goes without saying: codes are valid, and some variables keep their values.
    fn complete(&mut self, mut all: Collected) -> Parsed<()> {
        for group in [&all.initial, &all.invariant] {
            let risk = self.unless_false(group);
            self.exclude(risk)?;
        }
        let mut initial: Vec<Literal> =
            all.initial.iter().chain(&all.invariant).map(|c| c.0).collect();
        for (id, variable) in self.variables.iter().enumerate() {
            initial.extend((variable.role != Role::Input).then_some(variable.valid[0]));
            all.transition.push(variable.valid[1]);
            let writers =
                all.assignments.get(&id).into_iter().flatten().filter(|a| a.moment == Moment::Next);
            let turns: Vec<Literal> =
                writers.map(|assignment| self.running(assignment.process)).collect();
            if variable.is_frozen || !turns.is_empty() {
                let gates = &mut self.circuit.gates;
                let written = gates.any(turns);
                for bit in variable.bits.clone() {
                    let [now, next] =
                        [Wire::Now(bit), Wire::Next(bit)].map(|wire| gates.source(wire));
                    let kept = !gates.xor(now, next);
                    all.transition.push(gates.or(written, kept));
                }
            }
        }
        self.circuit.initial = self.circuit.gates.conjuncts(&initial);
        self.circuit.transition = self.circuit.gates.conjuncts(&all.transition);
        self.circuit.define_self_loop();
        Ok(())
    }
}

/// An integer variable takes no symbols, and a symbolic one no integers, even in an untaken branch.
fn is_assignable(value: &Arc<Value>, target: &Value) -> bool {
    let Some(target) = target.scalar() else { return true };
    value.members().into_iter().flatten().all(|(_, member)| match member {
        Member::Range(..) => target.number.is_some(),
        Member::One(value) => value.scalar().is_some_and(|Scalar { symbols, number }| {
            (symbols.is_empty() || !target.symbols.is_empty())
                && (number.is_none() || target.number.is_some())
        }),
    })
}
