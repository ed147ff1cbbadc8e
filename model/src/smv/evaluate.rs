//! Turns expressions into gates.

use std::sync::Arc;

use certl_logic::ParseError;

use super::faults::Risk;
use super::integer::Integer;
use super::names::{Entity, Reference, ScopeId, join};
use super::syntax::{Expression, Form, Function, Operator, Tree};
use super::value::{Branch, Scalar, Value, Word};
use super::variables::Constant;
use super::{MAX_DECLARATIONS, MAX_GATES, MAX_WORK, Parsed, Program, refuse};
use crate::circuit::{Literal, arithmetic};

/// A definition that is first needed deeper than this is evaluated apart, to spare the stack.
const DEFERRED_DEPTH: usize = 500;

/// Where an expression stands.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub scope: ScopeId,
    /// Whether variables mean their values in the successor.
    pub next: bool,
}

impl Context {
    pub fn now(scope: ScopeId) -> Context {
        Context { scope, next: false }
    }
}

/// An evaluated expression.
#[derive(Clone, Debug)]
pub struct Term {
    pub value: Arc<Value>,
    pub fault: Risk,
    pub reads_input: bool,
    pub reads_next: bool,
}

impl From<Value> for Term {
    fn from(value: Value) -> Term {
        Term { value: Arc::new(value), fault: None, reads_input: false, reads_next: false }
    }
}

impl Term {
    /// A value that was computed from these operands, and has this fault.
    pub fn of<'a>(value: Value, fault: Risk, operands: impl IntoIterator<Item = &'a Term>) -> Term {
        operands.into_iter().fold(Term { fault, ..value.into() }, |term, operand| Term {
            reads_input: term.reads_input || operand.reads_input,
            reads_next: term.reads_next || operand.reads_next,
            ..term
        })
    }

    /// The integer that it always is.
    pub fn wide_constant(&self) -> Option<i128> {
        self.value.integer().filter(|_| self.fault.is_none())?.as_constant()
    }

    /// The same, if it has at most 32 bits, as each bound, index and width must.
    pub fn constant(&self) -> Option<i64> {
        i32::try_from(self.wide_constant()?).ok().map(i64::from)
    }

    pub fn condition(&self, at: usize) -> Parsed<Literal> {
        let wrong = || format!("type error: expected a boolean, found {}", self.value.kind());
        self.value.boolean().ok_or_else(|| ParseError::new(at, wrong()))
    }
}

#[derive(Clone, Debug)]
enum Progress {
    Waiting,
    Started,
    Done(Term),
}

/// A `DEFINE`, or a parameter with its argument.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub body: Tree,
    pub scope: ScopeId,
    /// The full name that it is another name for, or its own. `None` until that is known.
    pub alias: Option<String>,
    pub is_parameter: bool,
    /// The value now and next.
    progress: [Progress; 2],
}

impl Definition {
    pub fn new(name: String, body: Tree, scope: ScopeId, is_parameter: bool) -> Definition {
        let alias = (!is_parameter).then(|| name.clone());
        Definition {
            name,
            body,
            scope,
            alias,
            is_parameter,
            progress: [Progress::Waiting, Progress::Waiting],
        }
    }
}

impl Program {
    /// Evaluates an expression of a section.
    pub fn term(&mut self, expression: &Expression, context: Context) -> Parsed<Term> {
        self.settled(|program| program.evaluate(expression, context))
    }

    /// Evaluates a bound of a type.
    pub fn bound(&mut self, expression: &Expression, scope: ScopeId) -> Parsed<i64> {
        let constant = self.term(expression, Context::now(scope))?.constant();
        constant.map_or_else(|| refuse(expression.at, "expected a constant integer of 32 bits"), Ok)
    }

    /// A `DEFINE` must make sense even if nothing uses it.
    pub fn check_definitions(&mut self) -> Parsed<()> {
        for id in 0..self.definitions.len() {
            if !self.definitions[id].is_parameter {
                self.settled(|program| program.definition(id, false))?;
            }
        }
        Ok(())
    }

    /// Runs `attempt`, and before it the definitions that it finds too deep down.
    pub fn settled<T>(&mut self, attempt: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut waiting: Vec<(usize, bool)> = Vec::new();
        loop {
            let error = match waiting.last() {
                None => match attempt(self) {
                    Ok(result) => return Ok(result),
                    Err(error) => error,
                },
                Some(&(id, next)) => match self.definition(id, next) {
                    Ok(_) => {
                        waiting.pop();
                        continue;
                    }
                    Err(error) => error,
                },
            };
            match self.deferred.take() {
                Some(needed) if !waiting.contains(&needed) => waiting.push(needed),
                _ => return Err(error),
            }
        }
    }

    fn definition(&mut self, id: usize, next: bool) -> Parsed<Term> {
        let Definition { name, body, scope, progress, .. } = &self.definitions[id];
        match &progress[usize::from(next)] {
            Progress::Done(term) => return Ok(term.clone()),
            Progress::Waiting if self.depth < DEFERRED_DEPTH => {}
            unfinished => {
                // If it is deferred, the message shows only when that has happened before.
                self.deferred = matches!(unfinished, Progress::Waiting).then_some((id, next));
                return refuse(body.at, format!("`{name}` is defined in terms of itself"));
            }
        }
        let (body, context) = (body.clone(), Context { scope: *scope, next });
        self.definitions[id].progress[usize::from(next)] = Progress::Started;
        let term = self.evaluate(&body, context);
        self.definitions[id].progress[usize::from(next)] =
            term.clone().map_or(Progress::Waiting, Progress::Done);
        term
    }

    /// Counts work, and stops a program that expands beyond the limits.
    pub fn spend(&mut self, work: usize, at: usize) -> Parsed<()> {
        self.work += work;
        if self.work > MAX_WORK || self.circuit.gates.all().len() > MAX_GATES {
            let limits = format!("{MAX_WORK} operations or {MAX_GATES} gates");
            return refuse(at, format!("the program expands to more than {limits}"));
        }
        Ok(())
    }

    pub fn deeper<T>(
        &mut self,
        expression: &Expression,
        context: Context,
        visit: fn(&mut Self, &Expression, Context) -> Parsed<T>,
    ) -> Parsed<T> {
        self.depth += 1;
        let result = visit(self, expression, context);
        self.depth -= 1;
        result
    }

    pub fn evaluate(&mut self, expression: &Expression, context: Context) -> Parsed<Term> {
        let term = self.deeper(expression, context, Self::form)?;
        if term.value.size() > MAX_DECLARATIONS {
            return refuse(expression.at, format!("this has over {MAX_DECLARATIONS} members"));
        }
        self.spend(term.value.size(), expression.at)?;
        Ok(term)
    }

    fn all<'a>(
        &mut self,
        trees: impl IntoIterator<Item = &'a Tree>,
        context: Context,
    ) -> Parsed<Vec<Term>> {
        trees.into_iter().map(|tree| self.evaluate(tree, context)).collect()
    }

    fn form(&mut self, expression: &Expression, context: Context) -> Parsed<Term> {
        let at = expression.at;
        match &expression.form {
            &Form::Boolean(value) => Ok(Value::Boolean(value.into()).into()),
            &Form::Number(number) => Ok(Value::from(Integer::constant(number)).into()),
            &Form::Word { signed, width, value } => {
                Ok(Value::Word(Word { signed, bits: arithmetic::constant(value.into(), width) })
                    .into())
            }
            Form::Name(_) | Form::Itself | Form::Field(..) | Form::Index(..) => {
                let reference = self.reference(expression, context)?;
                self.dereference(reference, at, context)
            }
            Form::Call(Function::Next, _) if context.next => {
                refuse(at, "`next` cannot stand here: this is already about the next state")
            }
            Form::Call(Function::Next, operands) => {
                let term = self.evaluate(&operands[0], Context { next: true, ..context })?;
                if term.reads_input {
                    return refuse(at, "an input variable has no next value");
                }
                Ok(Term { reads_next: true, ..term })
            }
            Form::Chain(first, rest) => self.chain(first, rest, context),
            Form::Case(branches) => self.case(branches, at, context),
            Form::Prefix(..) | Form::Until(..) => {
                refuse(at, "a temporal operator cannot stand here")
            }
            strict => {
                let operands = self.all(strict.operands(), context)?;
                let value = self.apply(strict, &operands, at)?;
                Ok(self.strictly(value, None, &operands))
            }
        }
    }

    /// A value that has a fault whenever one of its operands has.
    pub fn strictly<'a>(
        &mut self,
        value: Value,
        own: Risk,
        operands: impl IntoIterator<Item = &'a Term> + Copy,
    ) -> Term {
        let inherited = operands.into_iter().fold(None, |risk, term| self.either(risk, term.fault));
        Term::of(value, self.either(inherited, own), operands)
    }

    fn chain(
        &mut self,
        first: &Tree,
        rest: &[(Operator, usize, Tree)],
        context: Context,
    ) -> Parsed<Term> {
        let mut terms =
            self.all([first].into_iter().chain(rest.iter().map(|link| &link.2)), context)?;
        if rest[0].0 == Operator::Union {
            let set = self.apply(&Form::Set(Vec::new()), &terms, rest[0].1)?;
            return Ok(self.strictly(set, None, &terms));
        }
        if rest[0].0 == Operator::Implies {
            let last = terms.remove(rest.len());
            let mut premises = rest.iter().zip(&terms).rev();
            return premises
                .try_fold(last, |right, (link, left)| self.binary(link.0, left, &right, link.1));
        }
        let first = terms.remove(0);
        rest.iter()
            .zip(&terms)
            .try_fold(first, |left, (link, right)| self.binary(link.0, &left, right, link.1))
    }

    fn case(&mut self, branches: &[(Tree, Tree)], at: usize, context: Context) -> Parsed<Term> {
        let terms =
            self.all(branches.iter().flat_map(|(condition, value)| [condition, value]), context)?;
        let (mut open, mut fault, mut merged) = (Literal::TRUE, None, Vec::new());
        for ((tree, _), [test, result]) in branches.iter().zip(terms.as_chunks().0) {
            let condition = test.condition(tree.at)?;
            let chosen = self.circuit.gates.and(open, condition);
            for risk in [self.guarded(open, test.fault), self.guarded(chosen, result.fault)] {
                fault = self.either(fault, risk);
            }
            merged.push((condition, chosen, &result.value));
            open = self.circuit.gates.and(open, !condition);
        }
        let gap = self.site(open, at, "the conditions of this `case` are not exhaustive", None);
        let value = self.merge(&merged, at)?;
        Ok(Term::of(value, self.either(fault, gap), &terms))
    }

    fn merge(&mut self, branches: &[Branch<Arc<Value>>], at: usize) -> Parsed<Value> {
        Value::merge(branches, &mut self.circuit.gates).ok_or_else(|| {
            let mut kinds: Vec<String> = branches.iter().map(|branch| branch.2.kind()).collect();
            kinds.sort();
            kinds.dedup();
            ParseError::new(at, format!("type error: the alternatives are {}", kinds.join(" and ")))
        })
    }

    /// An element of an array, by an index that may depend on the state.
    pub fn index(&mut self, array: &Term, index: &Term, at: usize) -> Parsed<Term> {
        let Value::Array(low, elements) = &*array.value else {
            return refuse(
                at,
                format!("type error: only an array has elements, not {}", array.value.kind()),
            );
        };
        let number = match (index.value.integer(), index.value.word()) {
            (Some(number), _) => number.clone(),
            (_, Some(word)) => Integer::of_bits(&word.bits, word.signed),
            _ => {
                return refuse(
                    at,
                    format!("type error: an index cannot be {}", index.value.kind()),
                );
            }
        };
        let gates = &mut self.circuit.gates;
        let high = low + elements.len() as i64 - 1;
        let outside = !number.within(*low, high, gates);
        let branch = |(element, at)| {
            let is = number.equal(&Integer::constant(at), gates);
            (is, is, element)
        };
        let mut branches: Vec<_> = elements.iter().zip(*low..).map(branch).collect();
        if let Some(&only) = branches.iter().find(|branch| branch.0 == Literal::TRUE) {
            branches = vec![only];
        }
        let value = self.merge(&branches, at)?;
        let message = format!("the index {{}} is outside the bounds {low}..{high}");
        let fault = self.site(outside, at, &message, Some(&Arc::new(number.into())));
        Ok(self.strictly(value, fault, [array, index]))
    }

    /// The value of what a name refers to.
    pub fn dereference(
        &mut self,
        reference: Reference,
        at: usize,
        context: Context,
    ) -> Parsed<Term> {
        let path = match reference {
            Reference::Computed(term) => return Ok(term),
            Reference::Path(path) => path,
        };
        let symbol =
            |name: Arc<str>| Ok(Value::Scalar(Scalar::from(&Constant::Symbol(name))).into());
        let local =
            path.strip_prefix(&join(&self.scopes[context.scope.0].path, "")).unwrap_or(&path);
        match self.entities.get(&path).copied() {
            Some(Entity::Variable(id)) => Ok(self.variable(id, context.next)),
            Some(Entity::Definition(id)) => self.definition(id, context.next),
            Some(Entity::Array(low, high)) => {
                let element = |index| {
                    self.dereference(Reference::Path(format!("{path}[{index}]")), at, context)
                };
                let elements: Vec<Term> = (low..=high).map(element).collect::<Parsed<_>>()?;
                self.spend(elements.len(), at)?;
                let values = elements.iter().map(|element| element.value.clone()).collect();
                Ok(Term::of(Value::Array(low, values), None, &elements))
            }
            Some(Entity::Announced) => {
                refuse(at, format!("expected a constant, found the variable `{local}`"))
            }
            _ if self.constants.contains(local) => symbol(local.into()),
            Some(Entity::Instance(id))
                if self.running(id) != Literal::TRUE && self.scopes[id.0].process == id =>
            {
                symbol(self.process_name(id))
            }
            Some(Entity::Instance(_)) => {
                refuse(at, format!("`{local}` is an instance, which has no value"))
            }
            None => refuse(at, self.undeclared(&path, context.scope)),
        }
    }
}
