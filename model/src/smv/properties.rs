//! Turns specifications into formulas, whose atoms are the largest parts with no temporal operator.

use certl_logic::{Atom, Binary, Builder, Formula, FormulaId, Fragment, Logic, Node, ParseError};
use certl_logic::{Unary, Vocabulary};

use super::evaluate::Context;
use super::expressions::Parser;
use super::names::{Entity, Items, MAIN, ScopeId, join};
use super::print::print;
use super::syntax::{Expression, Form, Item, LOOSEST, Operator, RELATION, Section, Specification};
use super::tokens::Class;
use super::{MAX_BITS, Parsed, Program, refuse};
use crate::{Kind, Property};

impl Program {
    pub fn properties(&mut self, items: &Items) -> Parsed<Vec<Property>> {
        let (mut properties, mut names) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (scope, item) in items {
            if let Item::Specification(specification) = &**item {
                let about = self.instance(specification, *scope)?;
                let property = self.property(specification, about)?;
                if !property.name.is_empty() && !names.insert(property.name.clone()) {
                    return refuse(
                        specification.at,
                        format!("two properties are named `{}`", property.name),
                    );
                }
                properties.push((specification, about, property));
            }
        }
        if properties.len() > 1 {
            let influence = self.influence(items);
            properties.sort_by_cached_key(|(specification, scope, _)| {
                let body = specification.body.as_ref();
                (specification.section, body.map_or(0, |body| self.cone(&influence, body, *scope)))
            });
        }
        Ok(properties.into_iter().map(|(_, _, property)| property).collect())
    }

    /// The instance that a specification is about: its own, or the one after `IN`.
    fn instance(&mut self, specification: &Specification, own: ScopeId) -> Parsed<ScopeId> {
        let Some(instance) = &specification.within else { return Ok(own) };
        let path = self.path(instance, own)?;
        match self.entities.get(&path) {
            Some(&Entity::Instance(inner)) => Ok(inner),
            _ => refuse(instance.at, format!("`{path}` is no instance")),
        }
    }

    fn property(&mut self, specification: &Specification, scope: ScopeId) -> Parsed<Property> {
        let Specification { at, section, ref name, ref body, .. } = *specification;
        let name = name
            .as_ref()
            .map(|name| self.declared_name(name, scope))
            .transpose()?
            .unwrap_or_default();
        let place = if scope == MAIN {
            String::new()
        } else {
            format!(" IN {}", self.scopes[scope.0].path)
        };
        let body = match body {
            Ok(body) => body,
            Err(text) => {
                let keyword = if section == Section::Psl { "PSLSPEC" } else { "COMPUTE" };
                return Ok(Property::unsupported(
                    name,
                    format!("{text}{place}"),
                    &format!("{keyword} is not supported"),
                ));
            }
        };
        refuse_foreign(body, section)?;
        let mut builder = Builder::new();
        let root = self.temporal(body, scope, &mut builder)?;
        let formula = builder.finish(root);
        let (kind, formula) = match section {
            Section::Ctl => (Kind::Ctl, self.of_states(formula, at)?),
            Section::Ltl => (Kind::Ltl, self.of_steps(&formula, true, at)?),
            _ => (Kind::Invariant, Formula::unary(Unary::AG, &self.of_steps(&formula, false, at)?)),
        };
        let text = print(body, LOOSEST, &str::to_owned) + &place;
        Ok(Property { name, kind, text, formula: Ok(formula) })
    }

    /// Reads a formula as NuSMV would, or else in any other notation.
    pub fn formula(&mut self, text: &str, logic: Logic) -> Parsed<Formula> {
        let native = || {
            let mut parser = Parser::new(text);
            let expression = parser.expression()?;
            parser.eat(";");
            // In SMV the arrow `-->` would start a comment.
            if parser.next.class != Class::End || text.contains("-->") {
                return refuse(0, "");
            }
            Ok(expression)
        };
        let mut builder = Builder::new();
        let formula =
            match native().map(|expression| self.temporal(&expression, MAIN, &mut builder)) {
                Ok(Ok(root)) if logic == Logic::CtlStar || builder.finish(root).is_ctl() => {
                    builder.finish(root)
                }
                Ok(Err(error)) => certl_logic::parse(text, logic, self).map_err(|_| error)?,
                Err(first) => certl_logic::parse(text, logic, self)
                    .map_err(|second| if first.offset > second.offset { first } else { second })?,
                Ok(Ok(_)) => certl_logic::parse(text, logic, self)?,
            };
        match (logic, formula.fragment()) {
            (Logic::CtlStar, Fragment::Propositional | Fragment::Ltl) => {
                self.of_steps(&formula, true, 0)
            }
            _ => self.of_states(formula, 0),
        }
    }

    /// Reads an atom of a formula that was not made from text.
    pub fn admit(&mut self, text: &str) -> Parsed<()> {
        let mut parser = Parser::new(text);
        let expression = parser.expression()?;
        if parser.next.class != Class::End {
            return Err(parser.unexpected("an operator"));
        }
        let atom = self.proposition(&expression, MAIN)?;
        self.of_states(atom.clone().into(), 0)?;
        self.circuit.atoms.insert(text.to_owned(), self.circuit.atoms[atom.text()]);
        Ok(())
    }

    /// The atom of a Boolean expression. Its text has full names, so it is the same from anywhere.
    fn proposition(&mut self, expression: &Expression, scope: ScopeId) -> Parsed<Atom> {
        let term = self.term(expression, Context::now(scope))?;
        let holds = term.condition(expression.at)?;
        self.exclude(term.fault)?;
        let own = &self.scopes[scope.0].path;
        let text = print(expression, RELATION, &|name| match name {
            "self" if scope != MAIN => own.clone(),
            _ if self.constants.contains(name) && !self.entities.contains_key(&join(own, name)) => {
                name.to_owned()
            }
            _ => join(own, name),
        });
        let is_step = term.reads_input || term.reads_next;
        let atoms = if is_step { &mut self.step_atoms } else { &mut self.circuit.atoms };
        if *atoms.entry(text.clone()).or_insert(holds) != holds {
            return refuse(
                expression.at,
                format!("`{text}` is ambiguous: a name is also a symbolic constant"),
            );
        }
        Ok(Atom::Expression(text.into()))
    }

    fn temporal(
        &mut self,
        expression: &Expression,
        scope: ScopeId,
        builder: &mut Builder,
    ) -> Parsed<FormulaId> {
        let misplaced = |at| {
            ParseError::new(
                at,
                "a temporal operator can stand only under logical and temporal ones",
            )
        };
        let node = match &expression.form {
            &Form::Boolean(value) => Node::Constant(value),
            _ if !expression.is_temporal => Node::Atom(self.proposition(expression, scope)?),
            Form::Not(operand) => Node::Unary(Unary::Not, self.temporal(operand, scope, builder)?),
            &Form::Prefix(operator, bounds, ref operand) => {
                let operand = self.temporal(operand, scope, builder)?;
                let Some(bounds) = bounds else {
                    return Ok(builder.add(Node::Unary(operator, operand)));
                };
                self.spend(16 * bounds.last() as usize, expression.at)?;
                let unrolled = builder.bounded(operator, bounds, operand);
                return unrolled.ok_or_else(|| misplaced(expression.at));
            }
            &Form::Until(operator, bounds, ref hold, ref goal) => {
                let (hold, goal) =
                    (self.temporal(hold, scope, builder)?, self.temporal(goal, scope, builder)?);
                let Some(bounds) = bounds else {
                    return Ok(builder.add(Node::Binary(operator, hold, goal)));
                };
                self.spend(16 * bounds.last() as usize, expression.at)?;
                let unrolled = builder.bounded_until(operator, bounds, hold, goal);
                return unrolled.ok_or_else(|| misplaced(expression.at));
            }
            Form::Chain(first, rest) => {
                let mut operands = vec![self.temporal(first, scope, builder)?];
                let mut operators = Vec::new();
                for (operator, at, operand) in rest {
                    operators.push(connective(*operator).ok_or_else(|| misplaced(*at))?);
                    operands.push(self.temporal(operand, scope, builder)?);
                }
                let mut add = |operator, a, b| builder.add(Node::Binary(operator, a, b));
                return Ok(if operators[0] == Binary::Implies {
                    let premises = operands[..rest.len()].iter();
                    premises.rfold(operands[rest.len()], |right, &left| {
                        add(Binary::Implies, left, right)
                    })
                } else {
                    let rest = operators.into_iter().zip(&operands[1..]);
                    rest.fold(operands[0], |left, (operator, &right)| add(operator, left, right))
                });
            }
            _ => return Err(misplaced(expression.at)),
        };
        Ok(builder.add(node))
    }

    /// The formula, if each of its atoms is about a state.
    fn of_states(&self, formula: Formula, at: usize) -> Parsed<Formula> {
        if let Some(atom) = formula.atoms().find(|atom| self.step_atoms.contains_key(atom.text())) {
            let why = "reads an input or the next state, which only LTL and invariants can";
            return refuse(at, format!("`{:.200}` {why}", atom.text()));
        }
        Ok(formula)
    }

    /// Replaces each atom about a step by a state bit that records it, and is true at first. In a
    /// path formula, that is the bit at the next position.
    fn of_steps(&mut self, formula: &Formula, is_path: bool, at: usize) -> Parsed<Formula> {
        let (mut builder, mut ids) = (Builder::new(), Vec::<FormulaId>::new());
        for node in formula.nodes() {
            ids.push(match node {
                Node::Atom(atom) if self.step_atoms.contains_key(atom.text()) => {
                    let record = builder.add(Node::Atom(self.record(atom.text(), at)?));
                    if is_path { builder.add(Node::Unary(Unary::X, record)) } else { record }
                }
                _ => builder.add(node.map(|operand| ids[operand.index()])),
            });
        }
        Ok(builder.finish(ids[formula.root().index()]))
    }

    fn record(&mut self, text: &str, at: usize) -> Parsed<Atom> {
        let (name, circuit) = (format!("last({text})"), &mut self.circuit);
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

impl Vocabulary for Program {
    fn declares(&self, name: &str) -> bool {
        let first = name.split('.').next().unwrap_or(name);
        !first.is_empty() && (self.entities.contains_key(first) || self.constants.contains(first))
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let mut parser = Parser::new(text);
        let expression = parser.binding(RELATION)?;
        if expression.is_temporal || matches!(expression.form, Form::Boolean(_)) {
            return refuse(0, "expected an expression with no temporal operator");
        }
        Ok((self.proposition(&expression, MAIN)?, parser.end))
    }
}

fn connective(operator: Operator) -> Option<Binary> {
    Some(match operator {
        Operator::Implies => Binary::Implies,
        Operator::Iff | Operator::Xnor => Binary::Iff,
        Operator::Or => Binary::Or,
        Operator::Xor => Binary::Xor,
        Operator::And => Binary::And,
        Operator::Until => Binary::U,
        Operator::Release => Binary::R,
        Operator::Since => Binary::S,
        Operator::Trigger => Binary::T,
        _ => return None,
    })
}

/// Each section takes the operators of its own logic only.
fn refuse_foreign(expression: &Expression, section: Section) -> Parsed<()> {
    let own = match &expression.form {
        _ if !expression.is_temporal => return Ok(()),
        Form::Prefix(operator, ..) if operator.is_path() => Section::Ltl,
        Form::Prefix(..) | Form::Until(..) => Section::Ctl,
        Form::Chain(_, rest) if connective(rest[0].0).is_some_and(Binary::is_path) => Section::Ltl,
        _ => section,
    };
    if own != section {
        let (logic, keyword) =
            if own == Section::Ctl { ("a CTL", "SPEC") } else { ("an LTL", "LTLSPEC") };
        return refuse(
            expression.at,
            format!("this is {logic} formula, so it belongs after `{keyword}`"),
        );
    }
    expression.form.operands().into_iter().try_for_each(|operand| refuse_foreign(operand, section))
}
