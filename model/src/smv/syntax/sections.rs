//! Parses modules and their sections.

use std::sync::Arc;

use certl_logic::ParseError;

use super::expressions::Parser;
use super::tokens::{Class, SECTIONS, token};
use super::tree::{
    Body, Form, Instance, Item, Module, Moment, SHIFT, Section, Specification, Tree, Type,
};
use crate::circuit::Role;
use crate::smv::limits::Parsed;

/// Sections of other dialects. They are names in NuSMV, so they count only where nothing else fits.
const FOREIGN: [&str; 7] =
    ["FUN", "PRED", "PREDICATES", "MIRROR", "URGENT", "PARSYNTH", "CONSTRAINT"];

pub fn modules(text: &str) -> Parsed<Vec<Module>> {
    let (mut parser, mut modules) = (Parser::new(text), Vec::new());
    while modules.is_empty() || !parser.is_at_end() {
        modules.push(parser.module()?);
    }
    Ok(modules)
}

impl Parser<'_> {
    fn module(&mut self) -> Parsed<Module> {
        self.refuse_extension()?;
        self.expect("MODULE")?;
        let at = self.next.at;
        let name = self.name()?;
        let parameters = self.arguments(Self::name)?;
        let mut items = Vec::new();
        while !self.is_at_end() && self.next.text != "MODULE" {
            self.section(&mut items)?;
        }
        Ok(Module { at, name, parameters, items: items.into_iter().map(Arc::new).collect() })
    }

    fn arguments<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.eat("(") && !self.eat(")") { self.list(")", item) } else { Ok(Vec::new()) }
    }

    fn refuse_extension(&self) -> Parsed<()> {
        let is_declared = || matches!(token(self.text, self.next.end).text, ":" | ":=" | "." | "[");
        let what = match self.next.text {
            "@" => "an `@` annotation",
            text if FOREIGN.contains(&text) && !is_declared() => &format!("`{text}`"),
            _ => return Ok(()),
        };
        Err(ParseError::new(self.next.at, format!("{what} is an extension of nuXmv")))
    }

    /// Whether another declaration of the same section follows.
    fn continues(&self) -> Parsed<bool> {
        self.refuse_extension()?;
        Ok(!self.is_at_end() && !SECTIONS.contains(&self.next.text))
    }

    fn section(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        if self.continues()? {
            return Err(self.unexpected("an operator, or a section such as `VAR` or `SPEC`"));
        }
        let keyword = self.advance();
        let item = match keyword.text {
            "VAR" | "IVAR" | "FROZENVAR" | "DEFINE" | "MDEFINE" | "ASSIGN" => {
                while self.continues()? {
                    items.push(self.nested(|parser| parser.declaration(keyword.text))?);
                    self.expect(";")?;
                }
                return Ok(());
            }
            "CONSTANTS" => {
                let names =
                    if self.eat(";") { Vec::new() } else { self.list(";", Self::constant)? };
                items.extend(names.into_iter().map(Item::Constant));
                return Ok(());
            }
            "ISA" => Item::Include { at: keyword.at, module: self.name()? },
            "INIT" => Item::Constraint(Moment::Initial, self.expression()?),
            "TRANS" => Item::Constraint(Moment::Next, self.expression()?),
            "INVAR" => Item::Constraint(Moment::Always, self.expression()?),
            "FAIRNESS" | "JUSTICE" => Item::Fairness(self.expression()?),
            "SPEC" | "CTLSPEC" => self.specification(keyword.at, Section::Ctl)?,
            "LTLSPEC" => self.specification(keyword.at, Section::Ltl)?,
            "INVARSPEC" => self.specification(keyword.at, Section::Invariant)?,
            "COMPUTE" => self.specification(keyword.at, Section::Compute)?,
            "PSLSPEC" => self.specification(keyword.at, Section::Psl)?,
            "COMPASSION" => {
                let (premise, response) = self.pair("(", ")")?;
                Item::Compassion(premise, response)
            }
            other => {
                return Err(ParseError::new(keyword.at, format!("`{other}` cannot stand here")));
            }
        };
        items.push(item);
        self.eat(";");
        Ok(())
    }

    /// Two expressions in brackets, with a comma between them.
    fn pair(&mut self, opening: &str, closing: &str) -> Parsed<(Tree, Tree)> {
        self.expect(opening)?;
        let first = self.expression()?;
        self.expect(",")?;
        let second = self.expression()?;
        self.expect(closing)?;
        Ok((first, second))
    }

    /// The name of a variable or an instance, such as `cell.out[2]`.
    fn reference(&mut self) -> Parsed<Tree> {
        if self.next.class != Class::Name && self.next.text != "self" {
            return Err(self.unexpected("a name"));
        }
        self.nested(Self::selection)
    }

    fn constant(&mut self) -> Parsed<String> {
        let mut name = self.name()?;
        while self.eat(".") {
            name = format!("{name}.{}", self.name()?);
        }
        Ok(name)
    }

    fn declaration(&mut self, section: &str) -> Parsed<Item> {
        if section == "ASSIGN" {
            return self.assignment();
        }
        let name = self.reference()?;
        if section.ends_with("DEFINE") {
            self.expect(":=")?;
            return Ok(Item::Define(name, self.definition()?));
        }
        self.expect(":")?;
        let is_process = self.eat("process");
        if !is_process && !self.names_module() {
            let role = if section == "IVAR" { Role::Input } else { Role::State };
            let is_frozen = section == "FROZENVAR";
            return Ok(Item::Variable { name, role, is_frozen, kind: self.kind()? });
        }
        if section != "VAR" {
            return Err(self.bad_type());
        }
        let module = self.name()?;
        let arguments = self.arguments(Self::expression)?;
        Ok(Item::Instance(Instance { name, module, arguments, is_process }))
    }

    fn definition(&mut self) -> Parsed<Tree> {
        let at = self.next.at;
        if !self.eat("[") {
            return self.expression();
        }
        Ok(Form::Array(self.list("]", |parser| parser.nested(Self::definition))?).at(at))
    }

    fn assignment(&mut self) -> Parsed<Item> {
        let moment = match self.next.text {
            "init" => Moment::Initial,
            "next" => Moment::Next,
            _ => Moment::Always,
        };
        let target = if moment == Moment::Always {
            self.reference()?
        } else {
            self.advance();
            self.expect("(")?;
            let target = self.reference()?;
            self.expect(")")?;
            target
        };
        self.expect(":=")?;
        Ok(Item::Assign(moment, target, self.expression()?))
    }

    /// Whether a type starts with the name of a module, and not with a bound such as `n - 1`.
    fn names_module(&self) -> bool {
        let after = token(self.text, self.next.end);
        let ends = matches!(after.text, ";" | "(") || SECTIONS.contains(&after.text);
        self.next.class == Class::Name && (ends || matches!(after.class, Class::Name | Class::End))
    }

    fn bad_type(&self) -> ParseError {
        ParseError::new(self.next.at, not_a_type(self.next.text, "only `VAR` declares an instance"))
    }

    fn kind(&mut self) -> Parsed<Type> {
        if self.eat("boolean") {
            return Ok(Type::Boolean);
        }
        if self.eat("{") {
            return Ok(Type::Enumeration(self.list("}", Self::member)?));
        }
        if self.eat("array") {
            if matches!(self.next.text, "word" | "of" | "integer") {
                let message = "word arrays and unbounded arrays are not supported; give a range";
                return Err(ParseError::new(self.next.at, message));
            }
            let (low, high) = self.range()?;
            self.expect("of")?;
            if self.names_module() || self.next.text == "process" {
                let message = not_a_type(self.next.text, "NuSMV has no arrays of instances");
                return Err(ParseError::new(self.next.at, message));
            }
            return Ok(Type::Array(low, high, Box::new(self.nested(Self::kind)?)));
        }
        let signed = self.next.text == "signed";
        if signed || self.next.text == "unsigned" {
            self.advance();
        } else if !matches!(self.next.text, "word" | "Word") {
            return self.range().map(|(low, high)| Type::Range(low, high));
        }
        if !self.eat("Word") {
            self.expect("word")?;
        }
        self.expect("[")?;
        let width = self.expression()?;
        self.expect("]")?;
        Ok(Type::Word { signed, width })
    }

    fn range(&mut self) -> Parsed<(Tree, Tree)> {
        let low = self.binding(SHIFT)?;
        self.expect("..")?;
        Ok((low, self.binding(SHIFT)?))
    }

    fn member(&mut self) -> Parsed<Tree> {
        let at = self.next.at;
        if self.next.class == Class::Name {
            return Ok(Form::Name(self.constant()?).at(at));
        }
        let sign = if !self.eat("+") && self.eat("-") { -1 } else { 1 };
        match (self.next.class == Class::Number).then(|| self.next.number()).transpose()? {
            Some(Form::Number(number)) => {
                self.advance();
                Ok(Form::Number(sign * number).at(at))
            }
            _ => Err(self.unexpected("a name or an integer")),
        }
    }

    fn specification(&mut self, at: usize, section: Section) -> Parsed<Item> {
        let name = if self.eat("NAME") { Some(self.reference()?) } else { None };
        if name.is_some() {
            self.expect(":=")?;
        }
        let body = match section {
            Section::Compute => self.delay()?,
            Section::Psl => self.unread()?,
            Section::Ctl | Section::Ltl | Section::Invariant => Body::Formula(self.expression()?),
        };
        let within = if self.eat("IN") { Some(self.reference()?) } else { None };
        Ok(Item::Specification(Specification { at, section, name, body, within }))
    }

    fn delay(&mut self) -> Parsed<Body> {
        let is_longest = self.eat("MAX");
        if !is_longest && !self.eat("MIN") {
            return Err(self.unexpected("`MIN` or `MAX`"));
        }
        let (from, to) = self.pair("[", "]")?;
        Ok(Body::Delay { is_longest, from, to })
    }

    /// The text up to the next section, on one line.
    fn unread(&mut self) -> Parsed<Body> {
        let start = self.next.at;
        while !self.is_at_end() && !SECTIONS.contains(&self.next.text) {
            self.advance();
        }
        let text = self.text.get(start..self.end).ok_or_else(|| self.unexpected("a property"))?;
        let words: Vec<&str> = text.trim_end_matches(';').split_whitespace().collect();
        Ok(Body::Unread(words.join(" ")))
    }
}

/// Why a name cannot stand where a type must.
pub fn not_a_type(name: &str, otherwise: &str) -> String {
    match name {
        "integer" | "Integer" | "real" | "Real" | "clock" | "continuous" => {
            format!(
                "the infinite type `{name}` is an extension of nuXmv; give a range such as 0..255"
            )
        }
        _ => format!("`{name}` is no type: {otherwise}"),
    }
}
