//! The atoms of a net: comparisons of sums of places, `fireable(t, ...)` and `deadlock`.

use std::collections::BTreeMap;

use certl_logic::{Atom, Formula, Logic, ParseError, Vocabulary, quote};

use super::Net;
use super::names::Names;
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

    /// Reads a formula that a person wrote, and keeps a warning of each word with two readings.
    pub(crate) fn users_formula(
        &mut self,
        text: &str,
        logic: Logic,
    ) -> Result<Formula, ParseError> {
        let mut vocabulary = Doubting { net: self, doubts: Vec::new() };
        let formula = certl_logic::parse(text, logic, &mut vocabulary)?;
        let doubts = vocabulary.doubts;
        self.warn(doubts);
        Ok(formula)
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
        self.place_names.declares(name) || matches!(name, "deadlock" | "fireable" | "is-fireable")
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        Doubting { net: self, doubts: Vec::new() }.atom(text)
    }
}

/// A net's atoms, with a warning for each word so far that had another reading.
struct Doubting<'a> {
    net: &'a Net,
    doubts: Vec<String>,
}

impl Vocabulary for Doubting<'_> {
    fn declares(&self, name: &str) -> bool {
        self.net.declares(name)
    }

    fn atom(&mut self, text: &str) -> Result<(Atom, usize), ParseError> {
        let mut reader = Reader::new(self.net, text);
        reader.proposition()?;
        self.doubts.append(&mut reader.doubts);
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

/// A sum while it is read. A place may come more than once.
#[derive(Default)]
struct Terms {
    places: Vec<(u32, i128)>,
    constant: i128,
    /// The sum of the factors without their signs.
    size: i128,
}

impl Terms {
    /// Adds `other` times a factor, and says whether the numbers are still within the limits.
    fn add(&mut self, other: Terms, factor: i128) -> bool {
        self.places.extend(other.places.iter().map(|&(place, own)| (place, own * factor)));
        self.constant += other.constant * factor;
        self.size += other.size * factor.abs();
        self.size <= MAX_FACTORS && self.constant.abs() <= MAX_FACTORS * MAX_FACTORS
    }

    fn into_sum(self) -> Sum {
        let mut factors: BTreeMap<u32, i64> = BTreeMap::new();
        for (place, factor) in self.places {
            *factors.entry(place).or_default() += factor as i64;
        }
        let terms = factors.into_iter().filter(|term| term.1 != 0).collect();
        Sum { terms, constant: self.constant as i64 }
    }
}

const TOO_LARGE: &str = "the numbers in this comparison are too large";

/// Reads one atom, and spells it again with standard symbols and spacing.
struct Reader<'a> {
    net: &'a Net,
    text: &'a str,
    at: usize,
    spelling: String,
    doubts: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(net: &'a Net, text: &'a str) -> Self {
        Reader { net, text, at: 0, spelling: String::new(), doubts: Vec::new() }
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
        let is_place = self.net.place_names.declares("deadlock") && compares(&rest[word..]);
        match &rest[..word] {
            "fireable" | "is-fireable" if is_call => {
                self.advance(word, "fireable");
                self.fireable()
            }
            "deadlock" if !is_place => {
                self.advance(word, "deadlock");
                Ok(Proposition::Deadlock)
            }
            _ => self.comparison(),
        }
    }

    fn fireable(&mut self) -> Result<Proposition, ParseError> {
        let names = &self.net.transition_names;
        self.eat(&["("], "(");
        let mut transitions = self.node(names, "transition", Names::transitions)?;
        while self.eat(&[","], ", ") {
            transitions.extend(self.node(names, "transition", Names::transitions)?);
        }
        self.close()?;
        Ok(Proposition::Fireable(transitions))
    }

    /// The name that comes next, with its length. `p(red, 2)` is one colour of a place.
    fn name(&self, names: &Names) -> Option<(String, usize)> {
        let rest = self.rest();
        let (name, length) = read_declared(rest, |name| names.declares(name)).ok()?;
        let colour = rest[length..].strip_prefix('(').and_then(|inner| inner.split_once(')'));
        match colour.filter(|_| !self.net.colours.is_empty() && names.declares(&name)) {
            Some((colour, _)) => {
                let parts: Vec<&str> = colour.split(',').map(str::trim).collect();
                Some((format!("{name}({})", parts.join(",")), length + colour.len() + 2))
            }
            None => Some((name, length)),
        }
    }

    fn node<T>(
        &mut self,
        names: &Names,
        kind: &str,
        find: fn(&Names, &str) -> Result<T, String>,
    ) -> Result<T, ParseError> {
        let (name, length) =
            self.name(names).ok_or_else(|| self.error(format!("expected a {kind}")))?;
        let members = find(names, &name).map_err(|message| self.error(message))?;
        self.doubts.extend(names.doubt(&name, kind));
        self.advance(length, &spell(&name));
        Ok(members)
    }

    /// The digits that come next, if they are a word of their own.
    fn digits(&self) -> Option<&'a str> {
        let rest = self.rest();
        let (_, length) = read_declared(rest, |name| self.net.declares(name)).ok()?;
        Some(&rest[..length]).filter(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Two sums with a relation between them, or a lone place, which says that it has a token.
    fn comparison(&mut self) -> Result<Proposition, ParseError> {
        let start = self.text.len() - self.rest().len();
        let first_place = self.name(&self.net.place_names).filter(|_| self.digits().is_none());
        let mut difference = self.sum(0)?;
        let relations: [(&[&str], &str); 6] = [
            (&["<=", "≤"], " <= "),
            (&[">=", "≥"], " >= "),
            (&["!=", "≠"], " != "),
            (&["==", "="], " = "),
            (&["<"], " < "),
            (&[">"], " > "),
        ];
        let relation = relations.into_iter().find(|(symbols, spelt)| self.eat(symbols, spelt));
        if relation.is_some() {
            if !difference.add(self.sum(0)?, -1) {
                return Err(ParseError::new(start, TOO_LARGE));
            }
        } else if first_place.is_none_or(|(_, length)| self.at != start + length) {
            return Err(self.error("expected a comparison, such as `>= 1`"));
        }
        let difference = difference.into_sum();
        Ok(match relation.map_or(">", |relation| relation.1.trim()) {
            "=" => Proposition::Zero(difference),
            "!=" => Proposition::NotZero(difference),
            ">=" => Proposition::AtLeastZero(difference),
            ">" => Proposition::AtLeastZero(difference.scaled(1, -1)),
            "<=" => Proposition::AtLeastZero(difference.scaled(-1, 0)),
            _ => Proposition::AtLeastZero(difference.scaled(-1, -1)),
        })
    }

    fn sum(&mut self, depth: usize) -> Result<Terms, ParseError> {
        const MINUS: [&str; 3] = ["-", "−", "–"];
        let mut sum = Terms::default();
        let mut sign = if self.eat(&MINUS, "-") { -1 } else { 1 };
        loop {
            if !sum.add(self.product(depth)?, sign) {
                return Err(self.error(TOO_LARGE));
            }
            sign = match () {
                () if self.eat(&["+"], " + ") => 1,
                () if self.eat(&MINUS, " - ") => -1,
                () => return Ok(sum),
            };
        }
    }

    /// Factors, of which at most one counts tokens.
    fn product(&mut self, depth: usize) -> Result<Terms, ParseError> {
        let mut product = self.factor(depth)?;
        while self.eat(&["*", "×", "·"], " * ") {
            let nonlinear = self.error("a product of two places is not supported");
            let (left, right) = (std::mem::take(&mut product), self.factor(depth)?);
            let (terms, constant) = match (left.size, right.size) {
                (0, _) => (right, left.constant),
                (_, 0) => (left, right.constant),
                _ => return Err(nonlinear),
            };
            if !product.add(terms, constant) {
                return Err(self.error(TOO_LARGE));
            }
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Terms, ParseError> {
        if let Some(digits) = self.digits() {
            let number: i64 = digits.parse().map_err(|_| self.error(TOO_LARGE))?;
            if self.net.place_names.declares(digits) {
                self.doubts.push(format!(
                    "`{digits}` is read as a number, though the net has a place of that name; write \
                     `\"{digits}\"` for the place, and `0{digits}` for the number"
                ));
            }
            self.advance(digits.len(), &number.to_string());
            return Ok(Terms { constant: number.into(), ..Terms::default() });
        }
        if depth < MAX_DEPTH && self.eat(&["("], "(") {
            let sum = self.sum(depth + 1)?;
            return self.close().map(|()| sum);
        }
        let members = self.node(&self.net.place_names, "place", Names::places)?;
        let size = members.len().max(1) as i128;
        Ok(Terms { places: members.map(|place| (place, 1)).collect(), constant: 0, size })
    }
}

/// Whether a sum or a comparison goes on here.
fn compares(text: &str) -> bool {
    let text = text.trim_start();
    let is_connective = ["->", "=>", "<->", "<=>"].iter().any(|arrow| text.starts_with(arrow));
    !is_connective
        && (text.starts_with(['<', '>', '=', '+', '-', '≤', '≥', '≠']) || text.starts_with("!="))
}
