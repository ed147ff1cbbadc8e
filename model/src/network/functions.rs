//! Reads the function of one variable into gates.
//!
//! There is no recursion, since tools write long functions with a bracket for each operator.

use certl_logic::ParseError;
use rustc_hash::FxHashMap;

use crate::circuit::{Gates, Literal, MAX_GATES, Wire};

/// The bit of each variable. One that is new gets the next.
pub struct Numbering<'a> {
    pub names: Vec<&'a str>,
    pub bits: FxHashMap<&'a str, u32>,
}

impl<'a> Numbering<'a> {
    pub fn bit(&mut self, name: &'a str) -> u32 {
        *self.bits.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32 - 1
        })
    }
}

/// The name or the number at the start of `text`, which may be empty.
pub fn name_at(text: &str) -> &str {
    let is_inner = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    &text[..text.find(|c| !is_inner(c)).unwrap_or(text.len())]
}

pub fn constant(word: &str) -> Option<bool> {
    match word {
        "1" | "true" | "True" | "TRUE" => Some(true),
        "0" | "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

/// BoolNet's operators on lists. The last three end their list with a number to compare with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    All,
    Any,
    /// More than half.
    Majority,
    MoreThan,
    FewerThan,
    Exactly,
}

impl Operator {
    fn named(name: &str) -> Option<Operator> {
        Some(match name.to_lowercase().as_str() {
            "all" => Operator::All,
            "any" => Operator::Any,
            "maj" => Operator::Majority,
            "sumgt" => Operator::MoreThan,
            "sumlt" => Operator::FewerThan,
            "sumis" => Operator::Exactly,
            _ => return None,
        })
    }

    fn takes_number(self) -> bool {
        matches!(self, Operator::MoreThan | Operator::FewerThan | Operator::Exactly)
    }

    fn apply(self, operands: &[Literal], number: usize, gates: &mut Gates<Wire>) -> Literal {
        let more = number.saturating_add(1);
        match self {
            Operator::All => gates.every(operands.iter().copied()),
            Operator::Any => gates.any(operands.iter().copied()),
            Operator::Majority => at_least(operands.len() / 2 + 1, operands, gates),
            Operator::MoreThan => at_least(more, operands, gates),
            Operator::FewerThan => !at_least(number, operands, gates),
            Operator::Exactly => {
                let enough = at_least(number, operands, gates);
                let too_many = at_least(more, operands, gates);
                gates.and(enough, !too_many)
            }
        }
    }
}

/// The most operands of one [`Operator`], since counting them takes quadratically many gates.
const MAX_OPERANDS: usize = 1000;

fn at_least(count: usize, operands: &[Literal], gates: &mut Gates<Wire>) -> Literal {
    if count > operands.len() {
        return Literal::FALSE;
    }
    // Entry `n` says that at least `n` of the operands so far hold.
    let mut reached = vec![Literal::FALSE; count + 1];
    reached[0] = Literal::TRUE;
    for &operand in operands {
        for n in (1..=count).rev() {
            let now = gates.and(reached[n - 1], operand);
            reached[n] = gates.or(reached[n], now);
        }
    }
    reached[count]
}

/// What has been read of the whole function, or within one open bracket.
struct Group {
    /// The disjunction of the conjunctions that are complete.
    earlier: Literal,
    /// The conjunction that is being read.
    conjunction: Literal,
    /// Whether an odd number of `!` stands before the next operand.
    negates: bool,
    /// The operator whose bracket this is, with the operands that are complete.
    call: Option<(Operator, Vec<Literal>)>,
}

impl Group {
    fn new(operator: Option<Operator>) -> Group {
        let call = operator.map(|operator| (operator, Vec::new()));
        Group { earlier: Literal::FALSE, conjunction: Literal::TRUE, negates: false, call }
    }

    fn add(&mut self, operand: Literal, gates: &mut Gates<Wire>) {
        let operand = if std::mem::take(&mut self.negates) { !operand } else { operand };
        self.conjunction = gates.and(self.conjunction, operand);
    }

    /// The value of what has been read, after which the group starts afresh.
    fn take(&mut self, gates: &mut Gates<Wire>) -> Literal {
        let value = gates.or(self.earlier, self.conjunction);
        self.earlier = Literal::FALSE;
        self.conjunction = Literal::TRUE;
        value
    }
}

struct Reader<'a, 'b> {
    text: &'a str,
    /// The text that is left. It starts with no white space.
    rest: &'a str,
    numbering: &'b mut Numbering<'a>,
    gates: &'b mut Gates<Wire>,
    /// The innermost group, and those around it.
    group: Group,
    outer: Vec<Group>,
}

/// Reads a function. `!` binds tightest, then `&`, then `|`.
pub fn read<'a>(
    text: &'a str,
    numbering: &mut Numbering<'a>,
    gates: &mut Gates<Wire>,
) -> Result<Literal, ParseError> {
    let (group, outer) = (Group::new(None), Vec::new());
    let mut reader = Reader { text, rest: text.trim_start(), numbering, gates, group, outer };
    loop {
        reader.operand()?;
        while reader.close_bracket()? {}
        if reader.rest.is_empty() && reader.outer.is_empty() {
            return Ok(reader.group.take(reader.gates));
        }
        reader.separator()?;
    }
}

impl Reader<'_, '_> {
    fn eat(&mut self, symbol: &str) -> bool {
        let after = self.rest.strip_prefix(symbol);
        self.rest = after.map_or(self.rest, str::trim_start);
        after.is_some()
    }

    fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.text.len() - self.rest.len(), message)
    }

    fn unexpected(&self, wanted: &str) -> ParseError {
        let found = match (name_at(self.rest), self.rest.chars().next()) {
            (_, None) => "the end of the line".to_owned(),
            (_, Some('[')) => return self.error("time delays and ranges are not supported"),
            ("", Some(c)) => format!("`{}`", c.escape_debug()),
            (name, _) => format!("`{name:.40}`"),
        };
        self.error(format!("expected {wanted}, found {found}"))
    }

    fn open(&mut self, operator: Option<Operator>) {
        self.outer.push(std::mem::replace(&mut self.group, Group::new(operator)));
    }

    /// Reads negations and opening brackets, up to and including a name or a constant.
    fn operand(&mut self) -> Result<(), ParseError> {
        loop {
            let name = name_at(self.rest);
            if self.eat("!") {
                self.group.negates ^= true;
            } else if self.eat("(") {
                self.open(None);
            } else if name.is_empty() {
                return Err(self.unexpected("a variable, `0`, `1`, `!` or `(`"));
            } else if self.rest[name.len()..].trim_start().starts_with('(') {
                let unknown = || self.error(format!("the operator `{name:.40}` is not supported"));
                let operator = Operator::named(name).ok_or_else(unknown)?;
                self.eat(name);
                self.eat("(");
                self.open(Some(operator));
            } else {
                let value = match constant(name) {
                    Some(value) => Literal::from(value),
                    None if name.parse::<f64>().is_ok() && !name.contains(char::is_alphabetic) => {
                        return Err(self.error(format!("`{name:.40}` is no Boolean value")));
                    }
                    None => self.gates.source(Wire::Now(self.numbering.bit(name))),
                };
                self.eat(name);
                self.group.add(value, self.gates);
                return Ok(());
            }
        }
    }

    /// Reads `)`, or `, 2)` where the operator takes a number, if that comes next.
    fn close_bracket(&mut self) -> Result<bool, ParseError> {
        if self.gates.all().len() > MAX_GATES {
            return Err(self.error(format!("the network needs more than {MAX_GATES} gates")));
        }
        let takes_number = self.group.call.as_ref().is_some_and(|call| call.0.takes_number());
        let number = if takes_number { self.last_number() } else { Some(0) };
        if self.outer.is_empty() || !self.rest.starts_with(')') {
            return Ok(false);
        }
        let number = number.ok_or_else(|| self.unexpected("`,` and a number to compare with"))?;
        self.eat(")");
        let mut value = self.group.take(self.gates);
        if let Some((operator, operands)) = &mut self.group.call {
            operands.push(value);
            value = operator.apply(operands, number, self.gates);
        }
        self.group = self.outer.pop().unwrap_or_else(|| Group::new(None));
        self.group.add(value, self.gates);
        Ok(true)
    }

    /// Reads `, 2` if a closing bracket follows it.
    fn last_number(&mut self) -> Option<usize> {
        let after_comma = self.rest.strip_prefix(',')?.trim_start();
        let digits = name_at(after_comma);
        let rest =
            Some(after_comma[digits.len()..].trim_start()).filter(|rest| rest.starts_with(')'))?;
        let number = digits.parse().ok()?;
        self.rest = rest;
        Some(number)
    }

    /// Reads what stands between two operands.
    fn separator(&mut self) -> Result<(), ParseError> {
        if self.eat("&&") || self.eat("&") {
            return Ok(());
        }
        let value = self.group.take(self.gates);
        if self.eat("||") || self.eat("|") {
            self.group.earlier = value;
            return Ok(());
        }
        match &mut self.group.call {
            Some((_, operands)) if self.rest.starts_with(',') => {
                operands.push(value);
                if operands.len() == MAX_OPERANDS {
                    return Err(
                        self.error(format!("an operator takes at most {MAX_OPERANDS} operands"))
                    );
                }
                self.eat(",");
                Ok(())
            }
            _ if self.outer.is_empty() => Err(self.unexpected("`&`, `|` or the end of the line")),
            _ => Err(self.unexpected("`&`, `|` or `)`")),
        }
    }
}
