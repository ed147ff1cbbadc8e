//! The values that PRISM's `.sta` file gives each state, and the atoms that compare them.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use certl_logic::{ParseError, quote, read_name};

use super::tra::Part;
use crate::{Error, suggestion};

/// The most operators and operands in one comparison, which bounds the depth of recursion.
const MAX_SYMBOLS: usize = 500;

/// The spellings of each relation, the standard one first, and the orders that it accepts.
const RELATIONS: [(&[&str], &[Ordering]); 6] = [
    (&["<=", "≤"], &[Less, Equal]),
    (&[">=", "≥"], &[Greater, Equal]),
    (&["!=", "≠"], &[Less, Greater]),
    (&["=", "=="], &[Equal]),
    (&["<"], &[Less]),
    (&[">"], &[Greater]),
];

/// Variables with a value in each state. A truth value is 0 or 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Variables {
    pub names: Vec<String>,
    is_boolean: Vec<bool>,
    /// State by state.
    values: Vec<i64>,
}

impl Variables {
    /// Reads `(x,y)`, and then a line such as `0:(3,true)` for each state in order.
    pub fn read(Part { source, text }: Part, states: usize) -> Result<Variables, Error> {
        let mut lines =
            text.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with('#'));
        let header = lines.next().unwrap_or(text);
        let names = tuple(header).ok_or_else(|| source.error_at(header, "expected `(x,y,...)`"))?;
        let mut variables =
            Variables { names: names.map(str::to_owned).collect(), ..Self::default() };
        let width = variables.names.len();
        if variables.names.iter().collect::<std::collections::HashSet<_>>().len() < width {
            return Err(source.error_at(header, "two variables have one name"));
        }
        for (state, line) in lines.enumerate() {
            let wrong =
                || source.error_at(line, format!("expected `{state}:(` and {width} values"));
            let (number, values) = line.split_once(':').ok_or_else(wrong)?;
            for (at, text) in tuple(values).ok_or_else(wrong)?.enumerate() {
                let truth = text.parse::<bool>().ok();
                if state == 0 {
                    variables.is_boolean.push(truth.is_some());
                }
                let value = truth.map(i64::from).or_else(|| text.parse().ok());
                let value =
                    value.filter(|_| variables.is_boolean.get(at) == Some(&truth.is_some()));
                variables.values.push(value.ok_or_else(wrong)?);
            }
            if number.trim().parse() != Ok(state) || variables.values.len() != (state + 1) * width {
                return Err(wrong());
            }
        }
        if variables.values.len() != states * width {
            return Err(source.error_at(header, format!("expected the values of {states} states")));
        }
        Ok(variables)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// Reads the comparison at the start of `text`. A Boolean variable alone says that it is true.
    pub fn comparison(&self, text: &str) -> Result<Comparison, ParseError> {
        let mut reader =
            Reader { variables: self, text, at: 0, spelling: String::new(), symbols: 0 };
        let (left, is_boolean) = reader.sum()?;
        let relation = RELATIONS.iter().find(|(symbols, _)| reader.eat(symbols));
        let (right, accepted) = match relation {
            Some(&(symbols, accepted)) => {
                let wrong = reader.error("a truth value can only be equal to another, or not");
                let right = reader.sum()?;
                if is_boolean != right.1 || (is_boolean && !matches!(symbols[0], "=" | "!=")) {
                    return Err(wrong);
                }
                (right.0, accepted)
            }
            None if is_boolean && matches!(left, Term::Variable(_)) && !text.starts_with('(') => {
                reader.spelling += " = true";
                (Term::Constant(1), &[Equal][..])
            }
            None => return Err(reader.error("expected a comparison, such as `= 1`")),
        };
        let Reader { spelling, at: length, .. } = reader;
        Ok(Comparison { left, accepted, right, spelling, length })
    }

    /// Whether a comparison holds, state by state. `None` is for an overflow.
    pub fn evaluate(&self, comparison: &Comparison) -> Option<Vec<bool>> {
        let holds = |values: &[i64]| {
            let order = comparison.left.value(values)?.cmp(&comparison.right.value(values)?);
            Some(comparison.accepted.contains(&order))
        };
        self.values.chunks(self.names.len()).map(holds).collect()
    }
}

/// The fields of `(a,b)`.
fn tuple(text: &str) -> Option<impl Iterator<Item = &str>> {
    Some(text.trim().strip_prefix('(')?.strip_suffix(')')?.split(',').map(str::trim))
}

/// An atom about variables.
pub(super) struct Comparison {
    left: Term,
    accepted: &'static [Ordering],
    right: Term,
    /// Its text with standard symbols and spacing.
    pub spelling: String,
    /// The bytes that it took in the formula.
    pub length: usize,
}

type Operator = fn(i128, i128) -> Option<i128>;

enum Term {
    Constant(i64),
    Variable(usize),
    Apply(Operator, Box<Term>, Box<Term>),
}

impl Term {
    fn value(&self, values: &[i64]) -> Option<i128> {
        match self {
            Term::Constant(value) => Some((*value).into()),
            Term::Variable(at) => Some(values[*at].into()),
            Term::Apply(operator, left, right) => {
                operator(left.value(values)?, right.value(values)?)
            }
        }
    }
}

/// A term, and whether it is a truth value.
type Typed = (Term, bool);

struct Reader<'a> {
    variables: &'a Variables,
    text: &'a str,
    at: usize,
    spelling: String,
    symbols: usize,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start()
    }

    fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.text.len() - self.rest().len(), message)
    }

    fn advance(&mut self, length: usize, spelling: &str) {
        self.at = self.text.len() - self.rest().len() + length;
        self.spelling += spelling;
    }

    /// Reads the longest spelling of an infix operator, unless an arrow or a diamond starts here.
    fn eat(&mut self, symbols: &[&str]) -> bool {
        let rest = self.rest();
        let is_arrow =
            ["->", "-->", "=>", "<=>", "<->", "<-->", "<>"].iter().any(|a| rest.starts_with(a));
        let found = symbols.iter().filter(|symbol| rest.starts_with(**symbol) && !is_arrow);
        let length = found.map(|symbol| symbol.len()).max();
        length.map(|length| self.advance(length, &format!(" {} ", symbols[0]))).is_some()
    }

    fn apply(&self, operator: Operator, left: Typed, right: Typed) -> Result<Typed, ParseError> {
        if left.1 || right.1 {
            return Err(self.error("a truth value is no number"));
        }
        Ok((Term::Apply(operator, left.0.into(), right.0.into()), false))
    }

    fn sum(&mut self) -> Result<Typed, ParseError> {
        let mut sum = self.product()?;
        loop {
            let operator = match () {
                () if self.eat(&["+"]) => i128::checked_add,
                () if self.eat(&["-"]) => i128::checked_sub,
                () => return Ok(sum),
            };
            let next = self.product()?;
            sum = self.apply(operator, sum, next)?;
        }
    }

    fn product(&mut self) -> Result<Typed, ParseError> {
        let mut product = self.factor()?;
        while self.eat(&["*"]) {
            let next = self.factor()?;
            product = self.apply(i128::checked_mul, product, next)?;
        }
        Ok(product)
    }

    fn factor(&mut self) -> Result<Typed, ParseError> {
        self.symbols += 1;
        if self.symbols > MAX_SYMBOLS {
            return Err(self.error(format!("a comparison has at most {MAX_SYMBOLS} operands")));
        }
        let rest = self.rest();
        if rest.starts_with('-') {
            self.advance(1, "-");
            let operand = self.factor()?;
            return self.apply(i128::checked_sub, (Term::Constant(0), false), operand);
        }
        if rest.starts_with('(') {
            self.advance(1, "(");
            let inner = self.sum()?;
            if !self.rest().starts_with(')') {
                return Err(self.error("expected `)`"));
            }
            self.advance(1, ")");
            return Ok(inner);
        }
        let (name, length) = read_name(rest).map_err(|_| self.error("expected a variable"))?;
        let (word, names) = (rest[..length].to_lowercase(), &self.variables.names);
        let (typed, spelling) = if let Ok(truth) = word.parse::<bool>() {
            ((Term::Constant(truth.into()), true), word)
        } else if let Ok(number) = word.parse::<i64>() {
            ((Term::Constant(number), false), number.to_string())
        } else if let Some(at) = names.iter().position(|own| *own == name) {
            ((Term::Variable(at), self.variables.is_boolean[at]), quote(&name).into_owned())
        } else {
            let hint = suggestion(&name, names);
            return Err(self.error(format!("the model has no variable `{name}`{hint}")));
        };
        self.advance(length, &spelling);
        Ok(typed)
    }
}
