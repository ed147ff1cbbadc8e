//! The generator's own tree of a temporal formula, over any kind of atom, and its text.
//!
//! It shares nothing with certl's formulas, so that a fault in reading or rewriting those shows.

use crate::Random;

/// From so many steps to so many, both included.
pub(crate) type Bounds = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
    Xor,
    Iff,
    Implies,
}

/// The temporal operators with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modality {
    Next,
    Eventually(Option<Bounds>),
    Always(Option<Bounds>),
    Yesterday,
    WeakYesterday,
    Once(Option<Bounds>),
    Historically(Option<Bounds>),
}

/// The temporal operators with two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Until(Option<Bounds>),
    WeakUntil,
    Release,
    Since,
    Trigger,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Temporal<Atom> {
    Atom(Atom),
    Not(Box<Self>),
    Boolean(Connective, Box<Self>, Box<Self>),
    Modal(Modality, Box<Self>),
    Spanning(Span, Box<Self>, Box<Self>),
    /// A quantifier with one temporal operator, written as CTL writes it.
    Ctl(Quantifier, Box<Self>),
    /// A quantifier over any path formula.
    Quantified(Quantifier, Box<Self>),
}

/// Which operators a formula may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operators {
    /// `EBF 0..3` and its like, and `F[0,3]` and its like.
    pub bounds: bool,
    /// `W`, and `R` in CTL, which NuSMV lacks.
    pub beyond_nusmv: bool,
}

/// Makes formulas. `atom` gives an atom, which may speak of a step if it is told so.
pub(crate) struct Formulas<'a, Atom> {
    pub random: &'a mut Random,
    pub operators: Operators,
    pub atom: &'a mut dyn FnMut(&mut Random, bool) -> Atom,
}

impl<Atom> Formulas<'_, Atom> {
    pub fn ctl(&mut self, depth: usize) -> Temporal<Atom> {
        if depth == 0 {
            return Temporal::Atom((self.atom)(self.random, false));
        }
        if self.random.chance(0.25) {
            return self.boolean(depth, Self::ctl);
        }
        let quantifier = self.quantifier();
        let operand = Box::new(self.ctl(depth - 1));
        let path = match self.random.below(8) {
            0 => Temporal::Modal(Modality::Next, operand),
            1 | 2 => Temporal::Modal(Modality::Eventually(self.bounds()), operand),
            3 | 4 => Temporal::Modal(Modality::Always(self.bounds()), operand),
            choice => {
                let span = match choice {
                    5 if self.operators.beyond_nusmv => {
                        *self.random.pick(&[Span::WeakUntil, Span::Release])
                    }
                    _ => Span::Until(self.bounds()),
                };
                Temporal::Spanning(span, self.lower(depth, Self::ctl), operand)
            }
        };
        Temporal::Ctl(quantifier, Box::new(path))
    }

    pub fn ltl(&mut self, depth: usize) -> Temporal<Atom> {
        match depth {
            0 => Temporal::Atom((self.atom)(self.random, true)),
            _ => self.path(depth, Self::ltl),
        }
    }

    /// A state formula of CTL*.
    pub fn ctl_star(&mut self, depth: usize) -> Temporal<Atom> {
        if depth == 0 {
            return self.ctl(0);
        }
        if self.random.chance(0.15) {
            return self.boolean(depth, Self::ctl_star);
        }
        Temporal::Quantified(self.quantifier(), Box::new(self.path(depth, Self::within_ctl_star)))
    }

    fn within_ctl_star(&mut self, depth: usize) -> Temporal<Atom> {
        match self.random.below(4) {
            0 => self.ctl_star(depth),
            _ if depth == 0 => self.ctl(0),
            1 => self.ctl(depth),
            _ => self.path(depth, Self::within_ctl_star),
        }
    }

    fn path(
        &mut self,
        depth: usize,
        make: fn(&mut Self, usize) -> Temporal<Atom>,
    ) -> Temporal<Atom> {
        if self.random.chance(0.25) {
            return self.boolean(depth, make);
        }
        let operand = Box::new(make(self, depth - 1));
        let modality = match self.random.below(16) {
            0 | 1 => Modality::Next,
            2..5 => Modality::Eventually(self.bounds()),
            5..8 => Modality::Always(self.bounds()),
            8 => *self.random.pick(&[Modality::Yesterday, Modality::WeakYesterday]),
            9 => Modality::Once(self.bounds()),
            10 => Modality::Historically(self.bounds()),
            choice => {
                let span = match choice {
                    11 => *self.random.pick(&[Span::Since, Span::Trigger]),
                    12 => Span::Release,
                    13 if self.operators.beyond_nusmv => Span::WeakUntil,
                    _ => Span::Until(None),
                };
                return Temporal::Spanning(span, self.lower(depth, make), operand);
            }
        };
        Temporal::Modal(modality, operand)
    }

    fn boolean(
        &mut self,
        depth: usize,
        make: fn(&mut Self, usize) -> Temporal<Atom>,
    ) -> Temporal<Atom> {
        use Connective::{And, Iff, Implies, Or, Xor};
        let deep = Box::new(make(self, depth - 1));
        if self.random.chance(0.25) {
            return Temporal::Not(deep);
        }
        let connective = *self.random.pick(&[And, And, Or, Or, Implies, Implies, Iff, Xor]);
        let other = self.lower(depth, make);
        match self.random.chance(0.5) {
            true => Temporal::Boolean(connective, deep, other),
            false => Temporal::Boolean(connective, other, deep),
        }
    }

    /// An operand of any smaller depth.
    fn lower(
        &mut self,
        depth: usize,
        make: fn(&mut Self, usize) -> Temporal<Atom>,
    ) -> Box<Temporal<Atom>> {
        let depth = self.random.below(depth);
        Box::new(make(self, depth))
    }

    fn quantifier(&mut self) -> Quantifier {
        *self.random.pick(&[Quantifier::Exists, Quantifier::All])
    }

    fn bounds(&mut self) -> Option<Bounds> {
        let is_bounded = self.operators.bounds && self.random.chance(0.35);
        is_bounded.then(|| *self.random.pick(&[(0, 0), (0, 1), (0, 2), (1, 1), (1, 3), (2, 3)]))
    }
}

/// Text that can be put together: a string, or a program's text that knows how to shrink.
pub(crate) trait Text: Sized + From<String> {
    fn joined(parts: Vec<Self>) -> Self;

    /// The same, marked as a whole subformula.
    fn subformula(self) -> Self {
        self
    }
}

impl Text for String {
    fn joined(parts: Vec<String>) -> String {
        parts.concat()
    }
}

/// How tightly a formula binds, by the tables of NuSMV's manual.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Implies,
    Iff,
    Or,
    And,
    Span,
    Prefix,
    Closed,
}

impl<Atom> Temporal<Atom> {
    /// The text, with only the parentheses that precedence needs outside brackets. The text of an
    /// atom must bind tighter than any operator.
    pub fn text<T: Text>(&self, atom: &dyn Fn(&Atom) -> T) -> T {
        self.written(atom, Binding::Implies, false)
    }

    fn binding(&self) -> Binding {
        match self {
            Temporal::Atom(_) => Binding::Closed,
            Temporal::Boolean(Connective::Implies, ..) => Binding::Implies,
            Temporal::Boolean(Connective::Iff, ..) => Binding::Iff,
            Temporal::Boolean(Connective::Or | Connective::Xor, ..) => Binding::Or,
            Temporal::Boolean(Connective::And, ..) => Binding::And,
            Temporal::Spanning(..) => Binding::Span,
            _ => Binding::Prefix,
        }
    }

    /// Under a quantifier's brackets notations differ on precedence, so `is_explicit` relies on none.
    fn written<T: Text>(&self, atom: &dyn Fn(&Atom) -> T, least: Binding, is_explicit: bool) -> T {
        let word = |text: &str| T::from(text.to_owned());
        let operand = |formula: &Self, least: Binding| {
            formula.written(atom, if is_explicit { Binding::Closed } else { least }, is_explicit)
        };
        let closed = |formula: &Self| formula.written(atom, Binding::Closed, true);
        let mut parts = match self {
            Temporal::Atom(inner) => vec![atom(inner)],
            Temporal::Not(a) => vec![word("!"), operand(a, Binding::Prefix)],
            Temporal::Boolean(connective, a, b) => {
                let (sign, left, right) = match connective {
                    Connective::And => (" & ", Binding::And, Binding::Span),
                    Connective::Or => (" | ", Binding::Or, Binding::And),
                    Connective::Xor => (" xor ", Binding::Or, Binding::And),
                    Connective::Iff => (" <-> ", Binding::Iff, Binding::Or),
                    Connective::Implies => (" -> ", Binding::Iff, Binding::Implies),
                };
                vec![operand(a, left), word(sign), operand(b, right)]
            }
            Temporal::Modal(modality, a) => {
                let (letter, bounds) = modality.spelling();
                let bounds = bounds.map_or(String::new(), |(low, high)| format!("[{low},{high}]"));
                vec![word(&format!("{letter}{bounds} ")), operand(a, Binding::Prefix)]
            }
            Temporal::Spanning(span, a, b) => {
                let sign = word(&format!(" {} ", span.spelling()));
                vec![operand(a, Binding::Prefix), sign, operand(b, Binding::Prefix)]
            }
            Temporal::Ctl(quantifier, path) => match (quantifier.letter(), &**path) {
                (quantifier, Temporal::Modal(modality, a)) => {
                    let operator = match modality.spelling() {
                        (letter, None) => format!("{quantifier}{letter} "),
                        (letter, Some((low, high))) => {
                            format!("{quantifier}B{letter} {low}..{high} ")
                        }
                    };
                    vec![word(&operator), operand(a, Binding::Prefix)]
                }
                (quantifier, Temporal::Spanning(span, a, b)) => {
                    let sign = word(&format!(" {} ", span.spelling()));
                    vec![word(&format!("{quantifier}[")), closed(a), sign, closed(b), word("]")]
                }
                _ => unreachable!("CTL has a temporal operator under each quantifier"),
            },
            Temporal::Quantified(quantifier, path) => {
                vec![word(&format!("{} ", quantifier.letter())), closed(path)]
            }
        };
        if self.binding() < least {
            parts.insert(0, word("("));
            parts.push(word(")"));
        }
        T::joined(parts).subformula()
    }
}

impl Quantifier {
    fn letter(self) -> char {
        match self {
            Quantifier::Exists => 'E',
            Quantifier::All => 'A',
        }
    }
}

impl Modality {
    fn spelling(self) -> (char, Option<Bounds>) {
        match self {
            Modality::Next => ('X', None),
            Modality::Eventually(bounds) => ('F', bounds),
            Modality::Always(bounds) => ('G', bounds),
            Modality::Yesterday => ('Y', None),
            Modality::WeakYesterday => ('Z', None),
            Modality::Once(bounds) => ('O', bounds),
            Modality::Historically(bounds) => ('H', bounds),
        }
    }
}

impl Span {
    fn spelling(self) -> String {
        match self {
            Span::Until(None) => "U".to_owned(),
            Span::Until(Some((low, high))) => format!("BU {low}..{high}"),
            Span::WeakUntil => "W".to_owned(),
            Span::Release => "V".to_owned(),
            Span::Since => "S".to_owned(),
            Span::Trigger => "T".to_owned(),
        }
    }
}
