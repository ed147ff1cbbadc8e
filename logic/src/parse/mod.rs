//! Reads formulas, in NuSMV's notation and those of the textbooks.

mod error;
mod words;

use std::str::FromStr;

pub use error::ParseError;
pub(crate) use words::is_plain_name;
pub use words::read_name;

use crate::{Atom, Binary, Builder, Formula, FormulaId, Node, Unary};

/// The deepest nesting of brackets in a formula.
pub const MAX_NESTING: usize = 1000;

/// The longest text of a formula, in bytes.
const MAX_LENGTH: usize = 16 << 20;

/// The logic that a formula must be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    /// CTL. Anything else gets a message that says why it is not CTL.
    Ctl,
    /// CTL*, which includes CTL and LTL.
    CtlStar,
}

/// The atoms of a model.
pub trait Vocabulary {
    /// Whether the model declares this name, so that `AGp` is not `AG p`.
    fn declares(&self, name: &str) -> bool;

    /// Reads the longest atom at the start of `text`, and gives it with its length in bytes.
    ///
    /// This is tried first at `(`, `!` and the constants too, since `(a + b) <= 3` is an atom;
    /// there an error only means that no atom starts here. An error's offset counts from `text`.
    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError>;
}

/// The vocabulary of a formula with no model: every name is an atom.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnyName;

impl Vocabulary for AnyName {
    fn declares(&self, _: &str) -> bool {
        false
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let word = words::word(text);
        if words::constant(word).is_some() || word.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(ParseError::new(0, format!("`{word}` is no atom; put it in quotes")));
        }
        read_name(text).map(|(name, length)| (Atom::Name(name.into()), length))
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    /// Reads a formula of CTL* in which every name is an atom.
    fn from_str(text: &str) -> Result<Formula, ParseError> {
        parse(text, Logic::CtlStar, &mut AnyName)
    }
}

/// Reads a formula. A bare path formula stays bare; checking reads it as `A` of it.
pub fn parse(text: &str, logic: Logic, atoms: &mut dyn Vocabulary) -> Result<Formula, ParseError> {
    if text.len() > MAX_LENGTH {
        return Err(ParseError::new(0, format!("a formula has at most {} MiB", MAX_LENGTH >> 20)));
    }
    let mut parser = Parser { text, at: 0, depth: 0, logic, atoms, builder: Builder::new() };
    parser.whole().map_err(|error| error.quoting(text))
}

/// A subformula, with the place of its first path operator that has no quantifier.
#[derive(Clone, Copy)]
struct Operand {
    id: FormulaId,
    bare: Option<usize>,
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    logic: Logic,
    atoms: &'a mut dyn Vocabulary,
    builder: Builder,
}

/// How tightly an infix operator binds.
fn precedence(op: Binary) -> u8 {
    match op {
        Binary::Implies => 1,
        Binary::Iff => 2,
        Binary::Or | Binary::Xor => 3,
        Binary::And => 4,
        _ => 5,
    }
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<Formula, ParseError> {
        let root = self.sequence(false)?;
        self.eat(";");
        if !self.rest().is_empty() {
            return Err(self.unexpected("an operator or the end of the formula"));
        }
        self.require_state(root)?;
        Ok(self.builder.finish(root.id))
    }

    /// Skips white space, and gives the text that is left.
    fn rest(&mut self) -> &'a str {
        let blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let rest = self.text[self.at..].trim_start_matches(blank);
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<(), ParseError> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn unexpected(&mut self, wanted: &str) -> ParseError {
        let rest = self.rest();
        let found = match (words::word(rest), rest.chars().next()) {
            (_, None) => "the end of the formula".to_owned(),
            ("", Some(c)) => format!("`{}`", c.escape_debug()),
            (word, _) => format!("`{}`", &word[..word.floor_char_boundary(40)]),
        };
        ParseError::new(self.at, format!("expected {wanted}, found {found}"))
    }

    /// Operands with infix operators between them.
    ///
    /// Right under a quantifier, a lone `U`, `W` or `R` between state formulas binds loosest, as in
    /// `E[p & q U r]`. Anywhere else it binds tighter than `&`, as in NuSMV's LTL.
    fn sequence(&mut self, quantified: bool) -> Result<Operand, ParseError> {
        let mut operands = vec![self.operand()?];
        let mut operators = Vec::new();
        while let Some(operator) = self.infix() {
            operators.push(operator);
            operands.push(self.operand()?);
        }
        let loosest = quantified
            && operators.iter().filter(|(op, _)| op.is_path()).count() == 1
            && operands.iter().all(|operand| operand.bare.is_none());
        let binding = |op: Binary| if loosest && op.is_path() { 0 } else { precedence(op) };

        let mut right = operands[0];
        let mut waiting: Vec<(Operand, Binary, usize)> = Vec::new();
        for (&(next, at), &operand) in operators.iter().zip(&operands[1..]) {
            // `->` alone groups to the right.
            let first = |op: Binary| binding(op) + u8::from(op != Binary::Implies) > binding(next);
            while let Some((left, op, at)) = waiting.pop_if(|top| first(top.1)) {
                right = self.join(op, at, left, right)?;
            }
            waiting.push((right, next, at));
            right = operand;
        }
        while let Some((left, op, at)) = waiting.pop() {
            right = self.join(op, at, left, right)?;
        }
        Ok(right)
    }

    fn infix(&mut self) -> Option<(Binary, usize)> {
        let rest = self.rest();
        let (at, word) = (self.at, words::word(rest));
        let symbol = words::CONNECTIVES.into_iter().find(|(symbol, _)| rest.starts_with(symbol));
        let (spelling, op) = symbol.or_else(|| Some((word, words::binary(word)?)))?;
        self.at += spelling.len();
        Some((op, at))
    }

    /// Prefix operators, then an atom, a constant or a bracket.
    fn operand(&mut self) -> Result<Operand, ParseError> {
        let mut prefixes: Vec<(Unary, usize)> = Vec::new();
        let mut operand = loop {
            let rest = self.rest();
            let (at, word) = (self.at, words::word(rest));
            let letters = self.operator_letters(rest);
            if letters > 0 {
                prefixes.extend(word[..letters].chars().filter_map(words::letter).zip(at..));
                self.at += letters;
                continue;
            }
            if let Some(op) = words::binary(word).filter(|op| op.parts().is_some())
                && rest[word.len()..].trim_start().starts_with('(')
            {
                self.at += word.len();
                break self.call(op, at)?;
            }
            let fault = match self.atoms.atom(rest) {
                Ok((atom, length)) => break self.leaf(Node::Atom(atom), length),
                Err(fault) => fault.shifted(at),
            };
            if let Some((symbol, op)) = words::PREFIXES.iter().find(|p| rest.starts_with(p.0)) {
                prefixes.push((*op, at));
                self.at += symbol.len();
                continue;
            }
            let quantified = matches!(prefixes.last(), Some((Unary::E | Unary::A, _)));
            break match (words::constant(word), rest.chars().next()) {
                (Some(value), _) => self.leaf(Node::Constant(value), word.len()),
                (_, Some(c @ ('⊤' | '⊥'))) => self.leaf(Node::Constant(c == '⊤'), c.len_utf8()),
                (_, Some('(')) => self.bracket(")", quantified)?,
                (_, Some('[')) => self.bracket("]", quantified)?,
                (_, Some('"' | '“' | '„' | '”')) => return Err(fault),
                _ if word.is_empty() && fault.offset == at => {
                    return Err(self.unexpected("a formula"));
                }
                _ => return Err(fault),
            };
        };
        for (op, at) in prefixes.into_iter().rev() {
            operand = self.apply(op, at, operand)?;
        }
        Ok(operand)
    }

    /// How many letters at the start of `rest` are operators: 2 for `AGp`, 0 for an atom.
    fn operator_letters(&self, rest: &str) -> usize {
        let word = words::word(rest);
        let letters = words::operator_letters(word);
        if letters == word.len() {
            // A declared name such as `A` is an operator only in front of an operand.
            let is_name = self.atoms.declares(word) && !starts_operand(&rest[letters..]);
            return if is_name { 0 } else { letters };
        }
        if letters == 0 || self.atoms.declares(word) || words::constant(word).is_some() {
            return 0;
        }
        let known = |name: &str| self.atoms.declares(name) || words::constant(name).is_some();
        let split = (1..=letters.min(64)).find(|&n| known(&word[n..]));
        // With no model to ask, `AGp` and `AGP` are split, and `Go` and `AGENT` are names.
        let name = &word[letters..];
        let looks_split = name.starts_with(char::is_lowercase) || name.len() == 1;
        let is_split = letters >= 2 && looks_split && is_plain_name(name);
        split.unwrap_or(if is_split { letters } else { 0 })
    }

    fn leaf(&mut self, node: Node, length: usize) -> Operand {
        self.at += length;
        Operand { id: self.builder.add(node), bare: None }
    }

    fn nested(&mut self, quantified: bool) -> Result<Operand, ParseError> {
        if self.depth == MAX_NESTING {
            let message = format!("brackets nest more than {MAX_NESTING} deep");
            return Err(ParseError::new(self.at, message));
        }
        self.depth += 1;
        let inner = self.sequence(quantified);
        self.depth -= 1;
        inner
    }

    fn bracket(&mut self, closing: &str, quantified: bool) -> Result<Operand, ParseError> {
        self.at += 1;
        let inner = self.nested(quantified)?;
        self.expect(closing)?;
        Ok(inner)
    }

    /// `EU(a, b)`, after its name.
    fn call(&mut self, op: Binary, at: usize) -> Result<Operand, ParseError> {
        self.expect("(")?;
        let left = self.nested(false)?;
        self.expect(",")?;
        let right = self.nested(false)?;
        self.expect(")")?;
        self.join(op, at, left, right)
    }

    fn apply(&mut self, op: Unary, at: usize, a: Operand) -> Result<Operand, ParseError> {
        if op.is_path() {
            self.require_state(a)?;
        }
        let id = self.builder.add(Node::Unary(op, a.id));
        let unfused = matches!(self.builder.node(id), Node::Unary(Unary::E | Unary::A, _));
        if self.logic == Logic::Ctl && op != Unary::Not && unfused {
            let why = format!("`{op}` must be followed at once by X, F, G or `[.. U ..]`");
            return Err(ParseError::new(at, format!("not CTL: {why}, as in `{op}F p`")));
        }
        let bare = if op == Unary::Not { a.bare } else { op.is_path().then_some(at) };
        Ok(Operand { id, bare })
    }

    fn join(
        &mut self,
        op: Binary,
        at: usize,
        a: Operand,
        b: Operand,
    ) -> Result<Operand, ParseError> {
        if !op.is_boolean() {
            self.require_state(a)?;
            self.require_state(b)?;
        }
        let bare = if op.is_boolean() { a.bare.or(b.bare) } else { op.is_path().then_some(at) };
        Ok(Operand { id: self.builder.add(Node::Binary(op, a.id, b.id)), bare })
    }

    fn require_state(&self, operand: Operand) -> Result<(), ParseError> {
        match operand.bare {
            Some(at) if self.logic == Logic::Ctl => Err(ParseError::new(
                at,
                "not CTL: this temporal operator needs an `A` or `E` of its own, as in `AF p` or \
                 `E[p U q]`",
            )),
            _ => Ok(()),
        }
    }
}

/// Whether an operand comes next, and not an infix operator or the rest of an expression.
fn starts_operand(text: &str) -> bool {
    let spaced = text.trim_start();
    let word = words::word(spaced);
    if !word.is_empty() {
        return words::binary(word).is_none() && !matches!(word, "in" | "mod" | "union");
    }
    // `A[p U q]` has an operator in it, and the array element `A[i]` has none.
    let is_until = |inside: &str| {
        let mut depth = 0;
        let end = inside.find(|c| {
            depth += i64::from(c == '[') - i64::from(c == ']');
            depth == 0
        });
        let mut words = inside[..end.unwrap_or(0)].split(|c: char| !c.is_alphanumeric());
        words.any(|word| words::binary(word).is_some_and(Binary::is_path))
    };
    (spaced.starts_with('[') && is_until(spaced))
        || spaced.starts_with(['(', '"', '“', '⊤', '⊥'])
        || (words::PREFIXES.iter().any(|p| spaced.starts_with(p.0)) && !spaced.starts_with("!="))
}
