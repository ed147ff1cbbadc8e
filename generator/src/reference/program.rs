//! What an SMV program means: its initial states and its steps.

use super::expression::{Context, Input};
use super::scopes::{Binding, Scope, Scopes};
use super::system::{Fault, Meaning};
use crate::program::tree::{Expression, Item, Moment, Section, Storage, Tree};
use crate::program::types::Value;

/// An expression, with the instance whose names it uses.
pub(super) type Scoped = (Scope, Expression);

/// An assignment to one slot of the state.
struct Assignment<'a> {
    moment: Moment,
    scope: Scope,
    value: &'a Expression,
}

pub(super) struct Interpreter<'a> {
    scopes: Scopes<'a>,
    /// The assignments to each slot.
    assignments: Vec<Vec<Assignment<'a>>>,
}

impl<'a> Interpreter<'a> {
    pub fn new(tree: &'a Tree) -> Result<Self, Fault> {
        let scopes = Scopes::new(tree);
        let mut assignments: Vec<Vec<Assignment>> =
            scopes.slots.iter().map(|_| Vec::new()).collect();
        let input = &Input { process: 0, values: Vec::new() };
        for (scope, item) in scopes.items() {
            // Only a process has `running`. That counts even if no step ever evaluates it.
            if let Item::Constraint(_, Expression::Name(name)) = item
                && name.path == "running"
            {
                scopes.find(scope, &name.path)?;
            }
            let Item::Assign { moment, target, value } = item else { continue };
            let Binding::Variable(variable, first) = scopes.find(scope, &target.path)? else {
                return Err(Fault::Invalid);
            };
            let constants = Context { scopes: &scopes, scope, state: &[], input, next: &[] };
            let others = &mut assignments[first + constants.offset(variable, target)?];
            let process = |scope: Scope| scopes.instances[scope].process;
            if others
                .iter()
                .any(|other| other.moment == *moment && process(other.scope) == process(scope))
            {
                return Err(Fault::Invalid);
            }
            others.push(Assignment { moment: *moment, scope, value });
        }
        Ok(Interpreter { scopes, assignments })
    }

    /// The program's own fairness constraints.
    pub fn fairness(&self) -> Vec<Scoped> {
        let all = self.constraints(Section::Fairness).chain(self.constraints(Section::Justice));
        all.map(|(scope, constraint)| (scope, constraint.clone())).collect()
    }

    fn constraints(&self, wanted: Section) -> impl Iterator<Item = (Scope, &'a Expression)> {
        self.scopes.items().filter_map(move |(scope, item)| match item {
            Item::Constraint(section, body) if *section == wanted => Some((scope, body)),
            _ => None,
        })
    }

    fn context<'b>(
        &'b self,
        state: &'b [Value],
        input: &'b Input,
        next: &'b [Value],
    ) -> Context<'b> {
        Context { scopes: &self.scopes, scope: 0, state, input, next }
    }

    fn satisfies(&self, section: Section, context: Context) -> Result<bool, Fault> {
        for (scope, constraint) in self.constraints(section) {
            if !(Context { scope, ..context }).is_true(constraint)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The initial states, or the successors of a state under an input. They are built slot by slot,
    /// which the order of the generator's assignments allows.
    fn states(&self, before: Option<&[Value]>, input: &Input) -> Result<Vec<Vec<Value>>, Fault> {
        let mut begun = vec![Vec::new()];
        for slot in self.scopes.slots.iter().map(|variable| variable.domain.values()) {
            let mut longer = Vec::new();
            for start in &begun {
                let chosen = self.choices(start, before, input)?.unwrap_or_else(|| slot.clone());
                if chosen.iter().any(|value| !slot.contains(value)) {
                    return Err(Fault::Invalid);
                }
                let values = slot.iter().filter(|value| chosen.contains(value));
                longer.extend(values.map(|&value| [&start[..], &[value]].concat()));
            }
            begun = longer;
        }
        let mut states = Vec::new();
        for state in begun {
            let alone = self.context(&state, input, &[]);
            let is_allowed = match before {
                None => self.satisfies(Section::Init, alone)?,
                Some(before) => {
                    self.satisfies(Section::Trans, self.context(before, input, &state))?
                }
            };
            if is_allowed && self.satisfies(Section::Invar, alone)? {
                states.push(state);
            }
        }
        Ok(states)
    }

    /// The values of the slot that follows `start`, unless it may have any.
    fn choices(
        &self,
        start: &[Value],
        before: Option<&[Value]>,
        input: &Input,
    ) -> Result<Option<Vec<Value>>, Fault> {
        let slot = start.len();
        let at = |moment| self.assignments[slot].iter().filter(move |one| one.moment == moment);
        let values = |assignment: &Assignment, context: Context| {
            Context { scope: assignment.scope, ..context }.values(assignment.value).map(Some)
        };
        if let Some(always) = at(Moment::Always).next() {
            return values(always, self.context(start, input, &[]));
        }
        let Some(before) = before else {
            let initial = at(Moment::Initial).next();
            return initial.map_or(Ok(None), |one| values(one, self.context(start, input, &[])));
        };
        let runs = |one: &&Assignment| self.scopes.instances[one.scope].process == input.process;
        if let Some(next) = at(Moment::Next).find(runs) {
            return values(next, self.context(before, input, start));
        }
        // What only other processes assign stays as it is.
        let stays =
            self.scopes.slots[slot].storage == Storage::Frozen || at(Moment::Next).count() > 0;
        Ok(stays.then(|| vec![before[slot]]))
    }
}

impl Meaning for Interpreter<'_> {
    type State = Vec<Value>;
    type Input = Input;
    type Atom = Scoped;

    fn initial(&self) -> Result<Vec<Vec<Value>>, Fault> {
        self.states(None, &self.idle())
    }

    fn steps(&self, state: &Vec<Value>) -> Result<Vec<(Input, Vec<Value>)>, Fault> {
        let mut valuations = vec![Vec::new()];
        for values in self.scopes.inputs.iter().map(|domain| domain.values()) {
            let longer = |start: &Vec<Value>| {
                values.iter().map(|&value| [&start[..], &[value]].concat()).collect::<Vec<_>>()
            };
            valuations = valuations.iter().flat_map(longer).collect();
        }
        let mut steps = Vec::new();
        for process in self.scopes.processes() {
            for values in &valuations {
                let input = Input { process, values: values.clone() };
                let successors = self.states(Some(state), &input)?;
                steps.extend(successors.into_iter().map(|next| (input.clone(), next)));
            }
        }
        Ok(steps)
    }

    /// On a deadlock's self-loop `main` runs, and each input has the first value of its type.
    fn idle(&self) -> Input {
        Input {
            process: 0,
            values: self.scopes.inputs.iter().map(|input| input.values()[0]).collect(),
        }
    }

    fn is_about_steps(&self, (scope, atom): &Scoped) -> bool {
        let mut open = vec![atom];
        while let Some(expression) = open.pop() {
            let binding = match expression {
                Expression::Next(_) => return true,
                Expression::Name(name) => self.scopes.find(*scope, &name.path).ok(),
                _ => None,
            };
            if matches!(binding, Some(Binding::Variable(input, _)) if input.storage == Storage::Input)
            {
                return true;
            }
            open.extend(expression.operands());
        }
        false
    }

    fn holds(
        &self,
        (scope, atom): &Scoped,
        state: &Vec<Value>,
        input: &Input,
        next: &Vec<Value>,
    ) -> Result<bool, Fault> {
        Context { scope: *scope, ..self.context(state, input, next) }.is_true(atom)
    }
}
