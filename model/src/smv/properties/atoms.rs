//! Makes atoms of Boolean expressions.
//!
//! A proof speaks of states. So an atom that reads an input or the next state is replaced by a
//! record: a bit of the state that says whether the last step met it.

use certl_logic::{Atom, Builder, Formula, FormulaId, Node, ParseError, Unary, Vocabulary};
use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Literal, MAX_BITS};
use crate::smv::flattening::{Context, MAIN, Program, ScopeId, join};
use crate::smv::limits::{Parsed, refuse};
use crate::smv::syntax::{Expression, Form, Parser, RELATION, print};
use crate::smv::types::Risk;

/// A program that has been lowered, with the atoms that have been asked about it.
#[derive(Clone, Debug)]
pub struct Formulas {
    pub program: Program,
    /// The atoms that hold of steps. Those that hold of states are in the circuit.
    step_atoms: FxHashMap<String, Literal>,
}

/// An atom whose fault has not been excluded yet.
pub struct Proposition {
    pub atom: Atom,
    pub holds: Literal,
    pub fault: Risk,
}

/// Where a formula finds the record of the step that an atom is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recorded {
    /// At the next position, which keeps the atom in step with the rest of a path formula.
    Next,
    /// At the same position, for a formula that speaks of all steps or of infinitely many.
    Here,
}

impl Formulas {
    pub fn new(program: Program) -> Formulas {
        Formulas { program, step_atoms: FxHashMap::default() }
    }

    pub fn circuit(&self) -> &Circuit {
        &self.program.calculator.circuit
    }

    /// The atom of a Boolean expression. Its text has full names, so it is the same from anywhere.
    pub fn proposition(&mut self, expression: &Expression, scope: ScopeId) -> Parsed<Proposition> {
        let term = self.program.term(expression, Context::now(scope))?;
        let holds = term.condition(expression.at)?;
        let text = print(expression, RELATION, &|name| self.full_name(name, scope));
        let state_atoms = &mut self.program.calculator.circuit.atoms;
        let earlier = state_atoms.get(&text).or(self.step_atoms.get(&text));
        if earlier.is_some_and(|&earlier| earlier != holds) {
            let message = format!("`{text}` is ambiguous: a name is also a symbolic constant");
            return refuse(expression.at, message);
        }
        let atoms = if term.reads_step() { &mut self.step_atoms } else { state_atoms };
        atoms.insert(text.clone(), holds);
        Ok(Proposition { atom: Atom::Expression(text.into()), holds, fault: term.fault })
    }

    /// The atom of a Boolean expression that nothing around it guards.
    pub fn total_atom(&mut self, expression: &Expression, scope: ScopeId) -> Parsed<Atom> {
        let Proposition { atom, fault, .. } = self.proposition(expression, scope)?;
        self.program.calculator.exclude(fault)?;
        Ok(atom)
    }

    fn full_name(&self, name: &str, scope: ScopeId) -> String {
        let names = &self.program.names;
        let path = join(names.path(scope), name);
        match name {
            "self" if scope != MAIN => names.path(scope).to_owned(),
            _ if names.constants.contains(name) && names.entity(&path).is_none() => name.to_owned(),
            _ => path,
        }
    }

    /// Reads an atom of a formula that was not made from text.
    pub fn admit(&mut self, text: &str) -> Parsed<()> {
        let mut parser = Parser::new(text);
        let expression = parser.expression()?;
        if !parser.is_at_end() {
            return Err(parser.unexpected("an operator"));
        }
        let atom = self.total_atom(&expression, MAIN)?;
        self.of_states(atom.clone().into(), 0)?;
        let atoms = &mut self.program.calculator.circuit.atoms;
        atoms.insert(text.to_owned(), atoms[atom.text()]);
        Ok(())
    }

    /// The formula, if each of its atoms is about a state.
    pub fn of_states(&self, formula: Formula, at: usize) -> Parsed<Formula> {
        if let Some(atom) = formula.atoms().find(|atom| self.step_atoms.contains_key(atom.text())) {
            let why = "reads an input or the next state, which only LTL and invariants can";
            return refuse(at, format!("`{:.200}` {why}", atom.text()));
        }
        Ok(formula)
    }

    /// The formula with a record in place of each atom that is about a step.
    pub fn of_steps(
        &mut self,
        formula: &Formula,
        recorded: Recorded,
        at: usize,
    ) -> Parsed<Formula> {
        let mut builder = Builder::new();
        let mut ids: Vec<FormulaId> = Vec::new();
        for node in formula.nodes() {
            ids.push(match node {
                Node::Atom(atom) if self.step_atoms.contains_key(atom.text()) => {
                    let record = builder.add(Node::Atom(self.record(atom.text(), at)?));
                    match recorded {
                        Recorded::Next => builder.add(Node::Unary(Unary::X, record)),
                        Recorded::Here => record,
                    }
                }
                _ => builder.add(node.map(|operand| ids[operand.index()])),
            });
        }
        Ok(builder.finish(ids[formula.root().index()]))
    }

    /// No expression can be spelt like a record, since SMV has no function `last`.
    fn record(&mut self, text: &str, at: usize) -> Parsed<Atom> {
        let name = format!("last({text})");
        let circuit = &mut self.program.calculator.circuit;
        if !circuit.atoms.contains_key(&name) {
            if circuit.bits() == MAX_BITS {
                return refuse(at, format!("the variables need more than {MAX_BITS} bits"));
            }
            let recorded = circuit.record(name.clone(), self.step_atoms[text]);
            circuit.atoms.insert(name.clone(), recorded);
        }
        Ok(Atom::Expression(name.into()))
    }
}

impl Vocabulary for Formulas {
    fn declares(&self, name: &str) -> bool {
        let names = &self.program.names;
        let first = name.split('.').next().unwrap_or(name);
        !first.is_empty() && (names.entity(first).is_some() || names.constants.contains(first))
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let mut parser = Parser::new(text);
        let expression = parser.binding(RELATION)?;
        if expression.is_temporal || matches!(expression.form, Form::Boolean(_)) {
            return refuse(0, "expected an expression with no temporal operator");
        }
        Ok((self.total_atom(&expression, MAIN)?, parser.end))
    }
}
