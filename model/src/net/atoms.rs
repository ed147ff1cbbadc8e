//! The atoms of a net: comparisons of sums of places, `fireable(t, ...)` and `deadlock`.

use std::collections::BTreeMap;

use certl_logic::{Atom, Formula, Logic, ParseError, Vocabulary, quote};

use super::Net;
use crate::Error;
use crate::kripke::read_declared;

/// The factors of one comparison may add up to this, and its constants to its square. With at most
/// 2^32 tokens on a place, no sum then leaves 64 bits.
const MAX_FACTORS: i128 = 1 << 30;

/// The deepest nesting of parentheses in a sum.
const MAX_DEPTH: usize = 32;

/// Tokens of places, each times a factor, plus a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Places with their factors, sorted by place.
    pub terms: Vec<(u32, i64)>,
    /// The constant.
    pub constant: i64,
}

impl Sum {
    /// The value in a marking.
    #[inline]
    pub fn value(&self, marking: &[u32]) -> i64 {
        let terms = self.terms.iter().map(|&(p, factor)| factor * i64::from(marking[p as usize]));
        self.constant + terms.sum::<i64>()
    }

    /// This sum times `sign`, plus `offset`.
    pub fn scaled(&self, sign: i64, offset: i64) -> Sum {
        let terms = self.terms.iter().map(|&(place, factor)| (place, sign * factor)).collect();
        Sum { terms, constant: sign * self.constant + offset }
    }
}

/// What an atom says of a marking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proposition {
    /// The sum is zero or more.
    AtLeastZero(Sum),
    /// The sum is zero.
    Zero(Sum),
    /// The sum is not zero.
    NotZero(Sum),
    /// At least one of these transitions is enabled.
    Fireable(Vec<u32>),
    /// No transition is enabled.
    Deadlock,
}

impl Net {
    /// Reads a formula over this net's atoms.
    pub fn formula(&self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        certl_logic::parse(text, logic, &mut &*self)
    }

    /// What an atom says.
    pub fn proposition(&self, atom: &Atom) -> Result<Proposition, Error> {
        let text = atom.to_string();
        let mut reader = Reader::new(self, &text);
        let proposition = reader.proposition().map_err(|error| Error::new(error.message))?;
        match reader.rest() {
            "" => Ok(proposition),
            _ => Err(Error::new(format!("`{text}` is not an atom of the net"))),
        }
    }
}

impl Vocabulary for &Net {
    fn declares(&self, name: &str) -> bool {
        self.places.numbers.contains_key(name) || matches!(name, "deadlock" | "fireable")
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let mut reader = Reader::new(self, text);
        reader.proposition()?;
        Ok((Atom::Expression(reader.spelling.into()), reader.at))
    }
}

/// A place's name in an atom. One that could be read as something else gets quotes.
pub(super) fn spell(name: &str) -> String {
    match name {
        "deadlock" | "fireable" => format!("\"{name}\""),
        _ => quote(name).into_owned(),
    }
}

/// Reads one atom, and spells it again with standard symbols and spacing.
struct Reader<'a> {
    net: &'a Net,
    text: &'a str,
    at: usize,
    spelling: String,
    factors: BTreeMap<u32, i64>,
    constant: i128,
    size: i128,
}

impl<'a> Reader<'a> {
    fn new(net: &'a Net, text: &'a str) -> Self {
        let (spelling, factors) = Default::default();
        Reader { net, text, at: 0, spelling, factors, constant: 0, size: 0 }
    }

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

    /// Reads one of the symbols, unless it is the start of an arrow or a diamond.
    fn eat(&mut self, symbols: &[&str], spelling: &str) -> bool {
        let arrows = ["->", "-->", "−>", "–>", "=>", "<=>", "<->", "<-->", "<−>", "<–>", "<>"];
        let rest = self.rest();
        let symbol = symbols.iter().find(|symbol| rest.starts_with(**symbol));
        let symbol = symbol.filter(|_| !arrows.iter().any(|arrow| rest.starts_with(arrow)));
        symbol.map(|symbol| self.advance(symbol.len(), spelling)).is_some()
    }

    fn close(&mut self) -> Result<(), ParseError> {
        if self.eat(&[")"], ")") { Ok(()) } else { Err(self.error("expected `)`")) }
    }

    fn proposition(&mut self) -> Result<Proposition, ParseError> {
        let rest = self.rest();
        let word = read_declared(rest, |name| self.net.declares(name)).map_or(0, |name| name.1);
        let is_call = rest[word..].trim_start().starts_with('(');
        match &rest[..word] {
            "fireable" if is_call => self.fireable(),
            "deadlock"
                if !self.net.places.numbers.contains_key("deadlock")
                    || !compares(&rest[word..]) =>
            {
                self.advance(word, "deadlock");
                Ok(Proposition::Deadlock)
            }
            _ => self.comparison(word),
        }
    }

    fn fireable(&mut self) -> Result<Proposition, ParseError> {
        self.advance("fireable".len(), "fireable");
        self.eat(&["("], "(");
        let mut transitions = vec![self.node(&self.net.transition_names, "transition")?];
        while self.eat(&[","], ", ") {
            transitions.push(self.node(&self.net.transition_names, "transition")?);
        }
        self.close()?;
        Ok(Proposition::Fireable(transitions))
    }

    fn node(&mut self, names: &super::Names, kind: &str) -> Result<u32, ParseError> {
        let name = read_declared(self.rest(), |name| names.numbers.contains_key(name));
        let (name, length) = name.map_err(|_| self.error(format!("expected a {kind}")))?;
        let number = names.find(&name, kind).map_err(|message| self.error(message))?;
        self.advance(length, &spell(&name));
        Ok(number)
    }

    /// Two sums with a relation between them, or a lone place, which says that it has a token.
    fn comparison(&mut self, first_word: usize) -> Result<Proposition, ParseError> {
        let start = self.text.len() - self.rest().len();
        self.sum(1, 0)?;
        let relations: [(&[&str], &str); 6] = [
            (&["<=", "≤"], " <= "),
            (&[">=", "≥"], " >= "),
            (&["!=", "≠"], " != "),
            (&["==", "="], " = "),
            (&["<"], " < "),
            (&[">"], " > "),
        ];
        let relation = relations.into_iter().find(|(symbols, spelt)| self.eat(symbols, spelt));
        match relation {
            Some(_) => self.sum(-1, 0)?,
            None if self.at == start + first_word && self.factors.len() == 1 => {}
            None => return Err(self.error("expected a comparison, such as `>= 1`")),
        }
        let terms = self.factors.iter().map(|(&p, &factor)| (p, factor)).filter(|t| t.1 != 0);
        let difference = Sum { terms: terms.collect(), constant: self.constant as i64 };
        Ok(match relation.map_or(">", |relation| relation.1.trim()) {
            "=" => Proposition::Zero(difference),
            "!=" => Proposition::NotZero(difference),
            ">=" => Proposition::AtLeastZero(difference),
            ">" => Proposition::AtLeastZero(difference.scaled(1, -1)),
            "<=" => Proposition::AtLeastZero(difference.scaled(-1, 0)),
            _ => Proposition::AtLeastZero(difference.scaled(-1, -1)),
        })
    }

    /// Adds a sum, times `factor`, to what has been read.
    fn sum(&mut self, factor: i128, depth: usize) -> Result<(), ParseError> {
        const MINUS: [&str; 3] = ["-", "−", "–"];
        let mut sign = if self.eat(&MINUS, "-") { -1 } else { 1 };
        loop {
            self.term(sign * factor, depth)?;
            sign = match () {
                () if self.eat(&["+"], " + ") => 1,
                () if self.eat(&MINUS, " - ") => -1,
                () => return Ok(()),
            };
        }
    }

    fn term(&mut self, mut factor: i128, depth: usize) -> Result<(), ParseError> {
        let too_large = self.error("the numbers in this comparison are too large");
        let rest = self.rest();
        let word = read_declared(rest, |name| self.net.declares(name)).map_or(0, |name| name.1);
        if word > 0 && rest[..word].bytes().all(|byte| byte.is_ascii_digit()) {
            let number: i64 = rest[..word].parse().map_err(|_| too_large.clone())?;
            self.advance(word, &number.to_string());
            factor *= i128::from(number);
            if !self.eat(&["*", "×", "·"], " * ") {
                self.constant += factor;
                let fits = self.constant.abs() <= MAX_FACTORS * MAX_FACTORS;
                return if fits { Ok(()) } else { Err(too_large) };
            }
        }
        self.size += factor.abs();
        if self.size > MAX_FACTORS {
            return Err(too_large);
        }
        if depth < MAX_DEPTH && self.eat(&["("], "(") {
            self.sum(factor, depth + 1)?;
            return self.close();
        }
        let place = self.node(&self.net.places, "place")?;
        *self.factors.entry(place).or_default() += factor as i64;
        Ok(())
    }
}

/// Whether a sum or a comparison goes on here.
fn compares(text: &str) -> bool {
    let text = text.trim_start();
    let is_connective = ["->", "=>", "<->", "<=>"].iter().any(|arrow| text.starts_with(arrow));
    !is_connective
        && (text.starts_with(['<', '>', '=', '+', '-', '≤', '≥', '≠']) || text.starts_with("!="))
}
