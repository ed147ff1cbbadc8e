//! Gives variables their types and their bits.

use std::collections::BTreeSet;

use crate::circuit::{MAX_BITS, Role};
use crate::smv::flattening::{Definition, Entity, Items, MAIN, Program, ScopeId, join};
use crate::smv::limits::{
    MAX_DECLARATIONS, MAX_DECLARED_WORD_BITS, Parsed, refuse, too_many_declarations,
};
use crate::smv::syntax::{Form, Item, Link, Operator, Tree, Type};
use crate::smv::types::{Constant, Declared, Domain};

/// NuSMV's name for the input that says which process runs.
const SELECTOR: &str = "_process_selector_";

/// A declaration whose type has been worked out.
struct Declaration {
    /// The bounds of each index, outermost first, if it is an array.
    dimensions: Vec<(i64, i64)>,
    domain: Domain,
    role: Role,
    is_frozen: bool,
    at: usize,
}

pub fn declare(program: &mut Program, items: &Items) -> Parsed<()> {
    declare_selector(program)?;
    for &(scope, ref item) in items {
        if let Item::Variable { name, role, is_frozen, kind } = &**item {
            let path = program.declared_name(name, scope)?;
            let mut dimensions = Vec::new();
            let domain = domain(program, kind, scope, &mut dimensions)?;
            let declaration =
                Declaration { dimensions, domain, role: *role, is_frozen: *is_frozen, at: name.at };
            program.names.withdraw(&path);
            allocate(program, path, &declaration, 0)?;
        }
    }
    Ok(())
}

/// Where there are processes, an input chooses one at each step, `main` among them.
fn declare_selector(program: &mut Program) -> Parsed<()> {
    let scopes = (0..program.names.scopes.len()).map(ScopeId);
    let processes: Vec<ScopeId> = scopes.filter(|&id| program.names.process(id) == id).collect();
    if processes == [MAIN] {
        return Ok(());
    }
    let names = processes.iter().map(|&id| Constant::Symbol(program.names.process_name(id)));
    let domain = Domain::Enumeration(names.collect());
    let selector =
        Declaration { dimensions: Vec::new(), domain, role: Role::Input, is_frozen: false, at: 0 };
    allocate(program, SELECTOR.into(), &selector, 0)?;
    program.selector = program.calculator.variables[0].now.value.scalar().cloned();

    // In `main`, it is as if there were `DEFINE p.running := _process_selector_ = self.p;`.
    for process in processes {
        let path = program.names.path(process).to_owned();
        let name = join(&path, "running");
        let main = Form::Itself.at(0);
        let operand = if process == MAIN { main } else { Form::Field(main, path).at(0) };
        let link = Link { operator: Operator::Equal, at: 0, operand };
        let body = Form::Chain(Form::Name(SELECTOR.into()).at(0), vec![link]).at(0);
        program.names.define(Definition { name, body, scope: MAIN, is_parameter: false }, 0)?;
    }
    Ok(())
}

/// The type of a variable or of its elements. The bounds of the arrays around it are added.
fn domain(
    program: &mut Program,
    kind: &Type,
    scope: ScopeId,
    dimensions: &mut Vec<(i64, i64)>,
) -> Parsed<Domain> {
    match kind {
        Type::Boolean => Ok(Domain::Boolean),
        Type::Range(low, high) => {
            let (low, high) = range(program, low, high, scope)?;
            Ok(Domain::Range(low, high))
        }
        Type::Array(low, high, element) => {
            dimensions.push(range(program, low, high, scope)?);
            domain(program, element, scope, dimensions)
        }
        Type::Word { signed, width } => {
            let bits = program.bound(width, scope)?;
            if !(1..=MAX_DECLARED_WORD_BITS as i64).contains(&bits) {
                let message = format!("a word has 1 to {MAX_DECLARED_WORD_BITS} bits, not {bits}");
                return refuse(width.at, message);
            }
            Ok(Domain::Word { signed: *signed, width: bits as u32 })
        }
        Type::Enumeration(members) => {
            let mut constants = Vec::new();
            let mut seen = BTreeSet::new();
            for member in members {
                let constant = match &member.form {
                    Form::Name(name) => Constant::Symbol(name[..].into()),
                    _ => Constant::Number(program.bound(member, scope)?),
                };
                if !seen.insert(constant.clone()) {
                    return refuse(member.at, format!("`{constant}` is listed twice"));
                }
                constants.push(constant);
            }
            Ok(Domain::Enumeration(constants.into()))
        }
    }
}

fn range(program: &mut Program, low: &Tree, high: &Tree, scope: ScopeId) -> Parsed<(i64, i64)> {
    let first = program.bound(low, scope)?;
    let last = program.bound(high, scope)?;
    if first > last {
        return refuse(low.at, format!("the range {first}..{last} is empty"));
    }
    Ok((first, last))
}

/// Declares `path`, which has the first `indexes` indexes of the declaration already.
fn allocate(
    program: &mut Program,
    path: String,
    declaration: &Declaration,
    indexes: usize,
) -> Parsed<()> {
    let Declaration { ref domain, role, is_frozen, at, .. } = *declaration;
    if let Some(&(low, high)) = declaration.dimensions.get(indexes) {
        if high - low >= MAX_DECLARATIONS as i64 {
            return too_many_declarations(at);
        }
        program.names.enter(path.clone(), Entity::Array(low, high), at)?;
        for index in low..=high {
            allocate(program, format!("{path}[{index}]"), declaration, indexes + 1)?;
        }
        return Ok(());
    }
    let calculator = &mut program.calculator;
    if calculator.circuit.bits() + domain.width() > MAX_BITS {
        return refuse(at, format!("the variables need more than {MAX_BITS} bits"));
    }
    program.names.enter(path.clone(), Entity::Variable(calculator.variables.len()), at)?;
    let variable = Declared::new(&mut calculator.circuit, path, domain, role, is_frozen);
    calculator.variables.push(variable);
    calculator.spend(1, at)
}
