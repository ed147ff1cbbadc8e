//! Finds what an expression of an instance refers to, and its value.
//!
//! The two are one recursion: the name `a[i + 1]` needs a value, and that needs the name `i`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::{Definition, Entity, MAIN, Names, ScopeId, join};
use crate::circuit::{Literal, Role, arithmetic};
use crate::smv::limits::{MAX_DECLARATIONS, MAX_NESTING, Parsed, refuse, too_many_members};
use crate::smv::syntax::{Expression, Form, Function, Link, Operator, Tree};
use crate::smv::types::{Calculator, Constant, Integer, Scalar, Term, Value, Word};

/// A definition that is first needed deeper than this is evaluated apart, to spare the stack.
const DEFERRED_DEPTH: usize = 500;

/// Where an expression stands.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub scope: ScopeId,
    /// Whether variables mean their values in the successor.
    pub is_next: bool,
}

impl Context {
    pub fn now(scope: ScopeId) -> Context {
        Context { scope, is_next: false }
    }

    pub fn next(scope: ScopeId) -> Context {
        Context { scope, is_next: true }
    }
}

/// What an expression such as `a.b[i]` stands for.
enum Reference {
    /// A full name, which need not be declared.
    Path(String),
    Computed(Term),
}

/// A definition, on one side of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Use {
    definition: usize,
    is_next: bool,
}

#[derive(Clone, Debug)]
enum Progress {
    Started,
    Done(Term),
}

/// A program's names, with the values of those that have been needed so far.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub names: Names,
    pub calculator: Calculator,
    /// The input that says which process runs, if there is any process but `main`.
    pub selector: Option<Scalar>,
    progress: FxHashMap<Use, Progress>,
    /// For a parameter, the full name that it is another name for, or else its own.
    aliases: FxHashMap<usize, String>,
    /// How deep the recursion is.
    depth: usize,
    /// A definition to evaluate first, since the recursion that needs it has got too deep.
    deferred: Option<Use>,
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

    /// The full name of something that must not depend on the state.
    pub fn path(&mut self, name: &Expression, scope: ScopeId) -> Parsed<String> {
        match self.settled(|program| program.reference(name, Context::now(scope)))? {
            Reference::Path(path) => Ok(path),
            Reference::Computed(_) => {
                refuse(name.at, "expected a name, with only constant indexes")
            }
        }
    }

    /// The full name that a declaration gives. Its last part is not looked up.
    pub fn declared_name(&mut self, name: &Expression, scope: ScopeId) -> Parsed<String> {
        match &name.form {
            Form::Name(name) => Ok(join(self.names.path(scope), name)),
            Form::Field(owner, field) => Ok(join(&self.path(owner, scope)?, field)),
            Form::Index(array, index) => {
                let array = self.path(array, scope)?;
                Ok(format!("{array}[{}]", self.bound(index, scope)?))
            }
            _ => self.path(name, scope),
        }
    }

    /// A `DEFINE` must make sense even if nothing uses it.
    pub fn check_definitions(&mut self) -> Parsed<()> {
        for definition in 0..self.names.definitions.len() {
            if !self.names.definitions[definition].is_parameter {
                self.settled(|program| program.definition(Use { definition, is_next: false }))?;
            }
        }
        Ok(())
    }

    /// Whether it is the turn of an instance's process.
    pub fn running(&self, scope: ScopeId) -> Literal {
        let name = self.names.process_name(self.names.process(scope));
        let is_chosen = self.selector.as_ref().and_then(|selector| selector.symbols.get(&name));
        is_chosen.copied().unwrap_or(Literal::TRUE)
    }

    /// Runs `attempt`, and before it the definitions that it finds too deep down.
    fn settled<T>(&mut self, attempt: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut waiting: Vec<Use> = Vec::new();
        loop {
            let error = match waiting.last() {
                None => match attempt(self) {
                    Ok(result) => return Ok(result),
                    Err(error) => error,
                },
                Some(&needed) => match self.definition(needed) {
                    Ok(_) => {
                        waiting.pop();
                        continue;
                    }
                    Err(error) => error,
                },
            };
            // A definition that is waiting already is needed for itself.
            match self.deferred.take() {
                Some(needed) if !waiting.contains(&needed) => waiting.push(needed),
                _ => return Err(error),
            }
        }
    }

    fn definition(&mut self, used: Use) -> Parsed<Term> {
        let Definition { name, body, scope, .. } = &self.names.definitions[used.definition];
        let circular = || refuse(body.at, format!("`{name}` is defined in terms of itself"));
        match self.progress.get(&used) {
            Some(Progress::Done(term)) => return Ok(term.clone()),
            Some(Progress::Started) => return circular(),
            None if self.depth >= DEFERRED_DEPTH => {
                // The error unwinds to `settled`, which shows it only if this has happened before.
                self.deferred = Some(used);
                return circular();
            }
            None => {}
        }
        let body = body.clone();
        let context = Context { scope: *scope, is_next: used.is_next };
        self.progress.insert(used, Progress::Started);
        let term = self.evaluate(&body, context);
        match &term {
            Ok(term) => self.progress.insert(used, Progress::Done(term.clone())),
            Err(_) => self.progress.remove(&used),
        };
        term
    }

    /// Runs one level of the recursion.
    fn deeper<T>(&mut self, visit: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        let result = visit(self);
        self.depth -= 1;
        result
    }

    fn evaluate(&mut self, expression: &Expression, context: Context) -> Parsed<Term> {
        let term = self.deeper(|program| program.form(expression, context))?;
        if term.value.size() > MAX_DECLARATIONS {
            return too_many_members(expression.at);
        }
        self.calculator.spend(term.value.size(), expression.at)?;
        Ok(term)
    }

    fn form(&mut self, expression: &Expression, context: Context) -> Parsed<Term> {
        let at = expression.at;
        match &expression.form {
            &Form::Boolean(value) => Ok(Value::Boolean(value.into()).into()),
            &Form::Number(number) => Ok(Value::from(Integer::constant(number)).into()),
            &Form::Word { signed, width, value } => {
                let bits = arithmetic::constant(value.into(), width);
                Ok(Value::Word(Word { signed, bits }).into())
            }
            Form::Name(_) | Form::Itself | Form::Field(..) | Form::Index(..) => {
                let reference = self.reference(expression, context)?;
                self.dereference(reference, at, context)
            }
            Form::Call(Function::Next, operands) => self.next(&operands[0], at, context),
            Form::Case(branches) => {
                let mut terms = Vec::new();
                for (condition, result) in branches {
                    let test = self.evaluate(condition, context)?;
                    terms.push((condition.at, test, self.evaluate(result, context)?));
                }
                self.calculator.case(&terms, at)
            }
            Form::Prefix(..) | Form::Until(..) => {
                refuse(at, "a temporal operator cannot stand here")
            }
            form => {
                let mut terms = Vec::new();
                for operand in form.operands() {
                    terms.push(self.evaluate(operand, context)?);
                }
                self.apply(form, &terms, at)
            }
        }
    }

    /// The value of a form, given those of all its operands.
    fn apply(&mut self, form: &Form, terms: &[Term], at: usize) -> Parsed<Term> {
        let calculator = &mut self.calculator;
        match form {
            Form::Not(_) => calculator.not(&terms[0], at),
            Form::Minus(_) => calculator.minus(&terms[0], at),
            Form::Slice(..) => calculator.slice(&terms[0], &terms[1], &terms[2], at),
            Form::Call(function, _) => calculator.call(*function, terms, at),
            Form::Array(_) => calculator.array(terms, at),
            Form::Chain(_, links) => chain(links, terms, calculator),
            _ => calculator.union(terms, at),
        }
    }

    fn next(&mut self, operand: &Tree, at: usize, context: Context) -> Parsed<Term> {
        if context.is_next {
            return refuse(at, "`next` cannot stand here: this is already about the next state");
        }
        let term = self.evaluate(operand, Context::next(context.scope))?;
        if term.reads_input {
            return refuse(at, "an input variable has no next value");
        }
        Ok(Term { reads_next: true, ..term })
    }

    fn reference(&mut self, expression: &Expression, context: Context) -> Parsed<Reference> {
        let path = match &expression.form {
            Form::Itself => self.names.path(context.scope).to_owned(),
            Form::Name(name) => self.names.local(name, context.scope, expression.at)?,
            Form::Field(owner, field) => match self.deeper(|p| p.reference(owner, context))? {
                Reference::Path(owner) => join(&owner, field),
                Reference::Computed(_) => {
                    return refuse(owner.at, format!("only an instance can have a part `{field}`"));
                }
            },
            Form::Index(array, index) => return self.element(array, index, context),
            _ => return self.evaluate(expression, context).map(Reference::Computed),
        };
        self.through_parameter(path).map(Reference::Path)
    }

    /// A parameter whose argument is a declared name is another name for the same thing.
    fn through_parameter(&mut self, path: String) -> Parsed<String> {
        let Some(Entity::Definition(id)) = self.names.entity(&path) else { return Ok(path) };
        let Definition { body, scope, is_parameter, .. } = &self.names.definitions[id];
        if !is_parameter || !body.form.is_reference() {
            return Ok(path);
        }
        if let Some(alias) = self.aliases.get(&id) {
            return Ok(alias.clone());
        }
        if self.depth > 2 * MAX_NESTING {
            return refuse(
                body.at,
                format!("the parameter `{path}` is circular, or nests too deep"),
            );
        }
        let (body, context) = (body.clone(), Context::now(*scope));
        let alias = match self.deeper(|program| program.reference(&body, context))? {
            Reference::Path(target) if self.names.entity(&target).is_some() => target,
            _ => path,
        };
        self.aliases.insert(id, alias.clone());
        Ok(alias)
    }

    fn element(&mut self, array: &Tree, index: &Tree, context: Context) -> Parsed<Reference> {
        let whole = self.deeper(|program| program.reference(array, context))?;
        let chosen = self.evaluate(index, context)?;
        if let (Reference::Path(path), Some(number)) = (&whole, chosen.constant()) {
            let element = format!("{path}[{number}]");
            match self.names.entity(path) {
                // `lamp[1]` may be a name of its own, whatever `lamp` is.
                _ if self.names.entity(&element).is_some() => return Ok(Reference::Path(element)),
                None => return Ok(Reference::Path(element)),
                Some(Entity::Array(low, high)) => {
                    let message = format!("the index {number} is outside the bounds {low}..{high}");
                    return refuse(index.at, message);
                }
                Some(_) => {}
            }
        }
        let whole = self.dereference(whole, array.at, context)?;
        self.calculator.element(&whole, &chosen, index.at).map(Reference::Computed)
    }

    /// The value of what a name refers to.
    fn dereference(&mut self, reference: Reference, at: usize, context: Context) -> Parsed<Term> {
        let path = match reference {
            Reference::Computed(term) => return Ok(term),
            Reference::Path(path) => path,
        };
        let symbol = |name: Arc<str>| Ok(Value::from(&Constant::Symbol(name)).into());
        let local = self.names.relative(&path, context.scope);
        let has_processes = self.selector.is_some();
        match self.names.entity(&path) {
            Some(Entity::Variable(id)) => {
                let variable = &self.calculator.variables[id];
                let value = variable.reading(context.is_next).value.clone();
                let reads_input = variable.role == Role::Input;
                Ok(Term { value, fault: None, reads_input, reads_next: false })
            }
            Some(Entity::Definition(definition)) => {
                self.definition(Use { definition, is_next: context.is_next })
            }
            Some(Entity::Array(low, high)) => {
                let mut elements = Vec::new();
                for index in low..=high {
                    let element = Reference::Path(format!("{path}[{index}]"));
                    elements.push(self.dereference(element, at, context)?);
                }
                self.calculator.spend(elements.len(), at)?;
                let values = elements.iter().map(|element| element.value.clone()).collect();
                Ok(Term::of(Value::Array(low, values), None, &elements))
            }
            Some(Entity::Announced) => {
                refuse(at, format!("expected a constant, found the variable `{local}`"))
            }
            _ if self.names.constants.contains(local) => symbol(local.into()),
            // The name of a process is a value of the selector, and so is `main`.
            Some(Entity::Instance(id)) if has_processes && self.names.process(id) == id => {
                symbol(self.names.process_name(id))
            }
            None if has_processes && local == "main" => symbol(self.names.process_name(MAIN)),
            Some(Entity::Instance(_)) => {
                refuse(at, format!("`{local}` is an instance, which has no value"))
            }
            None => refuse(at, self.names.undeclared(&path, context.scope)),
        }
    }
}

/// Operators of one precedence between the terms. `->` groups to the right, and all else to the left.
fn chain(links: &[Link], terms: &[Term], calculator: &mut Calculator) -> Parsed<Term> {
    match links[0].operator {
        Operator::Union => calculator.union(terms, links[0].at),
        Operator::Implies => {
            let mut right = terms[links.len()].clone();
            for (link, left) in links.iter().zip(terms).rev() {
                right = calculator.binary(link.operator, left, &right, link.at)?;
            }
            Ok(right)
        }
        _ => {
            let mut left = terms[0].clone();
            for (link, right) in links.iter().zip(&terms[1..]) {
                left = calculator.binary(link.operator, &left, right, link.at)?;
            }
            Ok(left)
        }
    }
}
