//! Parses expressions, temporal ones included.

use certl_logic::{Binary, Bounds, MAX_BOUND, ParseError, Unary};

use super::tokens::{Class, Token, token};
use super::tree::{CONDITIONAL, LOOSEST, RELATION, UNTIL};
use super::tree::{Form, Function, Link, Operator, Tree};
use crate::smv::limits::{MAX_NESTING, Parsed};

pub struct Parser<'a> {
    pub text: &'a str,
    /// The token that comes next.
    pub next: Token<'a>,
    /// Where the last token ended.
    pub end: usize,
    depth: usize,
    /// Whether `U` ends an expression, as it does right inside `E[..]`.
    in_until: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parser<'a> {
        Parser { text, next: token(text, 0), end: 0, depth: 0, in_until: false }
    }

    pub fn advance(&mut self) -> Token<'a> {
        self.end = self.next.end;
        std::mem::replace(&mut self.next, token(self.text, self.end))
    }

    pub fn is_at_end(&self) -> bool {
        self.next.class == Class::End
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.next.text == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> ParseError {
        let Token { class, text, at, .. } = self.next;
        let message = match (class, text) {
            (Class::End, _) => format!("expected {wanted}, found the end of the text"),
            (_, "#") => "this line is for the C preprocessor; give `--pre cpp`".into(),
            (_, "/--") => "this comment is never closed with `--/`".into(),
            (_, "\"" | "“" | "„") => "this quote is never closed".into(),
            (Class::Fixed, _) if text.starts_with(char::is_alphabetic) => {
                format!("expected {wanted}, found the keyword `{text}`")
            }
            _ => format!("expected {wanted}, found `{:.40}`", text.escape_debug().to_string()),
        };
        ParseError::new(at, message)
    }

    pub fn name(&mut self) -> Parsed<String> {
        match self.next.class {
            Class::Name => Ok(self.advance().name()),
            _ => Err(self.unexpected("a name")),
        }
    }

    fn limit(&self, depth: usize) -> Parsed<()> {
        if depth > MAX_NESTING {
            let message = format!("the text nests more than {MAX_NESTING} deep");
            return Err(ParseError::new(self.next.at, message));
        }
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.limit(self.depth + 1)?;
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Items with commas between them, up to and including `closing`.
    pub fn list<T>(
        &mut self,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(closing)?;
        Ok(items)
    }

    pub fn expression(&mut self) -> Parsed<Tree> {
        self.enclosed(false)
    }

    fn enclosed(&mut self, in_until: bool) -> Parsed<Tree> {
        let outer = std::mem::replace(&mut self.in_until, in_until);
        let expression = self.binding(LOOSEST);
        self.in_until = outer;
        expression
    }

    fn operator(&self) -> Option<Operator> {
        let operator =
            (self.next.class == Class::Fixed).then(|| Operator::named(self.next.text))?;
        operator.filter(|operator| !self.in_until || operator.precedence() != UNTIL)
    }

    /// An expression whose operators bind at least as tightly as `least`.
    pub fn binding(&mut self, least: u8) -> Parsed<Tree> {
        let mut left = self.nested(Self::unary)?;
        loop {
            let at = left.at;
            self.limit(left.height)?;
            if self.next.text == "?" && least <= CONDITIONAL {
                left = self.nested(|parser| parser.conditional(left))?;
                continue;
            }
            let Some(level) = self.operator().map(Operator::precedence).filter(|&l| l >= least)
            else {
                return Ok(left);
            };
            let mut links = Vec::new();
            while let Some(operator) = self.operator().filter(|o| o.precedence() == level) {
                let at = self.advance().at;
                links.push(Link { operator, at, operand: self.binding(level + 1)? });
            }
            left = Form::Chain(left, links).at(at);
        }
    }

    /// `c ? a : d ? b : e`, after `c`.
    fn conditional(&mut self, mut last: Tree) -> Parsed<Tree> {
        let (at, mut branches) = (last.at, Vec::new());
        while self.eat("?") {
            branches.push((last, self.expression()?));
            self.expect(":")?;
            last = self.binding(CONDITIONAL + 1)?;
        }
        branches.push((Form::Boolean(true).at(last.at), last));
        Ok(Form::Case(branches).at(at))
    }

    fn unary(&mut self) -> Parsed<Tree> {
        let at = self.next.at;
        let operator = match self.next.text {
            sign @ ("!" | "-" | "+") => {
                self.advance();
                let operand = self.nested(Self::unary)?;
                return Ok(match sign {
                    "!" => Form::Not(operand).at(at),
                    "-" => Form::Minus(operand).at(at),
                    _ => operand,
                });
            }
            "E" | "A" => return self.until(),
            "EX" => Unary::EX,
            "AX" => Unary::AX,
            "EF" | "EBF" => Unary::EF,
            "AF" | "ABF" => Unary::AF,
            "EG" | "EBG" => Unary::EG,
            "AG" | "ABG" => Unary::AG,
            "X" => Unary::X,
            "F" => Unary::F,
            "G" => Unary::G,
            "Y" => Unary::Y,
            "Z" => Unary::Z,
            "H" => Unary::H,
            "O" => Unary::O,
            _ => return self.selection(),
        };
        let bounds = match self.advance().text {
            "EBF" | "ABF" | "EBG" | "ABG" => Some(self.bounds("..")?),
            "F" | "G" | "H" | "O" if self.eat("[") => {
                let bounds = self.bounds(",")?;
                self.expect("]")?;
                Some(bounds)
            }
            _ => None,
        };
        Ok(Form::Prefix(operator, bounds, self.binding(RELATION)?).at(at))
    }

    fn until(&mut self) -> Parsed<Tree> {
        let Token { text, at, .. } = self.advance();
        self.expect("[")?;
        let hold = self.enclosed(true)?;
        let bounds = if self.eat("BU") { Some(self.bounds("..")?) } else { None };
        if bounds.is_none() {
            self.expect("U")?;
        }
        let goal = self.enclosed(true)?;
        self.expect("]")?;
        let operator = if text == "E" { Binary::EU } else { Binary::AU };
        Ok(Form::Until(operator, bounds, hold, goal).at(at))
    }

    fn bounds(&mut self, between: &str) -> Parsed<Bounds> {
        let at = self.next.at;
        let first = self.bound()?;
        self.expect(between)?;
        let last = self.bound()?;
        Bounds::new(first, last).map_err(|why| ParseError::new(at, why))
    }

    fn bound(&mut self) -> Parsed<u32> {
        let bound = self.next.text.parse().ok().filter(|&bound| bound <= MAX_BOUND);
        let bound =
            bound.ok_or_else(|| self.unexpected(&format!("a bound from 0 to {MAX_BOUND}")))?;
        self.advance();
        Ok(bound)
    }

    /// A primary expression with its fields, indexes and bit selections.
    pub fn selection(&mut self) -> Parsed<Tree> {
        let mut tree = self.primary()?;
        let at = tree.at;
        loop {
            tree = if self.eat(".") {
                let is_numbered = self.next.class == Class::Number;
                Form::Field(tree, if is_numbered { self.advance().name() } else { self.name()? })
            } else if self.eat("[") {
                let index = self.expression()?;
                let form = match self.eat(":") {
                    true => Form::Slice(tree, index, self.expression()?),
                    false => Form::Index(tree, index),
                };
                self.expect("]")?;
                form
            } else {
                return Ok(tree);
            }
            .at(at);
            self.limit(tree.height)?;
        }
    }

    fn primary(&mut self) -> Parsed<Tree> {
        let Token { class, text, at, .. } = self.next;
        if let Some(function) = Function::named(text) {
            return self.call(function);
        }
        if !matches!(class, Class::Name | Class::Number)
            && !matches!(text, "TRUE" | "FALSE" | "self" | "(" | "{" | "case")
        {
            return Err(self.unexpected("an expression"));
        }
        let token = self.advance();
        let form = match (class, text) {
            (Class::Number, _) => {
                if self.next.text == "." && self.next.at == token.end {
                    return Err(ParseError::new(at, "real numbers are an extension of nuXmv"));
                }
                token.number()?
            }
            (Class::Name, _) if self.next.text == "(" => {
                let why = match text {
                    "READ" | "WRITE" | "CONSTARRAY" => "word arrays are not supported",
                    _ => "NuSMV 2.6 has no such function",
                };
                return Err(ParseError::new(at, format!("`{text}(..)`: {why}")));
            }
            (Class::Name, _) => Form::Name(token.name()),
            (_, "TRUE" | "FALSE") => Form::Boolean(text == "TRUE"),
            (_, "self") => Form::Itself,
            (_, "{") => Form::Set(self.list("}", Self::expression)?),
            (_, "case") => self.case()?,
            _ => {
                let inner = self.expression()?;
                self.expect(")")?;
                return Ok(inner);
            }
        };
        Ok(form.at(at))
    }

    fn case(&mut self) -> Parsed<Form> {
        let mut branches = Vec::new();
        while branches.is_empty() || !self.eat("esac") {
            let condition = self.expression()?;
            self.expect(":")?;
            branches.push((condition, self.expression()?));
            self.expect(";")?;
        }
        Ok(Form::Case(branches))
    }

    fn call(&mut self, function: Function) -> Parsed<Tree> {
        let at = self.advance().at;
        self.expect("(")?;
        let operands = self.list(")", Self::expression)?;
        match function.arity().filter(|&arity| arity != operands.len()) {
            Some(arity) => {
                let (name, found) = (function.name(), operands.len());
                Err(ParseError::new(at, format!("`{name}` takes {arity} operands, not {found}")))
            }
            None => Ok(Form::Call(function, operands).at(at)),
        }
    }
}
