//! The terms of a coloured net, and their values under a binding.

use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A colour for each variable of the net. Only those of one transition matter at a time.
pub(super) type Binding = [u32];

/// A term whose value is one colour. A truth value is the colour 0 or 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    Constant(u32),
    Variable(usize),
    /// So many colours further, round a sort of this size.
    Shift {
        of: Box<Term>,
        by: u32,
        size: u32,
    },
    /// Each factor with the size of its sort.
    Tuple(Vec<(Term, u32)>),
    /// The class of a partition, from a table by colour.
    Class {
        of: Box<Term>,
        classes: Vec<u32>,
    },
    /// Whether `left + offset` stands to `right` in one of these orders. The offset is for two
    /// ranges that start at different numbers.
    Compare {
        left: Box<Term>,
        offset: i64,
        right: Box<Term>,
        accepted: &'static [Ordering],
    },
    Not(Box<Term>),
    And(Vec<Term>),
    Or(Vec<Term>),
}

impl Term {
    pub fn value(&self, binding: &Binding) -> u32 {
        match self {
            Term::Constant(colour) => *colour,
            Term::Variable(variable) => binding[*variable],
            Term::Shift { of, by, size } => (of.value(binding) + by) % size,
            Term::Tuple(factors) => {
                factors.iter().fold(0, |colour, (term, size)| colour * size + term.value(binding))
            }
            Term::Class { of, classes } => classes[of.value(binding) as usize],
            Term::Compare { left, offset, right, accepted } => {
                let left = i64::from(left.value(binding)) + offset;
                accepted.contains(&left.cmp(&right.value(binding).into())).into()
            }
            Term::Not(term) => 1 - term.value(binding),
            Term::And(terms) => terms.iter().all(|term| term.value(binding) == 1).into(),
            Term::Or(terms) => terms.iter().any(|term| term.value(binding) == 1).into(),
        }
    }

    /// Visits this term and all within it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Term)) {
        visitor(self);
        match self {
            Term::Constant(_) | Term::Variable(_) => {}
            Term::Shift { of, .. } | Term::Class { of, .. } | Term::Not(of) => of.visit(visitor),
            Term::Tuple(factors) => factors.iter().for_each(|factor| factor.0.visit(visitor)),
            Term::Compare { left, right, .. } => {
                left.visit(visitor);
                right.visit(visitor);
            }
            Term::And(terms) | Term::Or(terms) => terms.iter().for_each(|term| term.visit(visitor)),
        }
    }

    /// The terms that are all true exactly if this one is.
    pub fn conjuncts(&self) -> Vec<&Term> {
        match self {
            Term::And(terms) => terms.iter().flat_map(Term::conjuncts).collect(),
            _ => vec![self],
        }
    }
}

/// A term whose value is a multiset of colours.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Bag {
    One(Term),
    /// One of each colour of a sort of this size.
    All(u32),
    Times(u32, Box<Bag>),
    Sum(Vec<Bag>),
    /// What is left of the first once the second is taken away, and never less than nothing.
    Difference(Box<Bag>, Box<Bag>),
    /// Every tuple with a colour from each factor. Each comes with the size of its sort.
    Product(Vec<(Bag, u32)>),
}

/// Colours, each with a number of tokens. A colour may come more than once.
pub(super) type Tokens = Vec<(u32, u64)>;

impl Bag {
    /// Appends the tokens of this bag, `times` over. The reader has bounded its [`Bag::extent`], so
    /// no number overflows.
    pub fn add_to(&self, tokens: &mut Tokens, times: u64, binding: &Binding) {
        match self {
            Bag::One(term) => tokens.push((term.value(binding), times)),
            Bag::All(size) => tokens.extend((0..*size).map(|colour| (colour, times))),
            Bag::Times(factor, bag) => bag.add_to(tokens, times * u64::from(*factor), binding),
            Bag::Sum(bags) => bags.iter().for_each(|bag| bag.add_to(tokens, times, binding)),
            Bag::Difference(whole, taken) => {
                let mut left: BTreeMap<u32, u64> = BTreeMap::new();
                for (colour, count) in whole.tokens(binding) {
                    *left.entry(colour).or_default() += count;
                }
                for (colour, count) in taken.tokens(binding) {
                    left.entry(colour).and_modify(|left| *left = left.saturating_sub(count));
                }
                tokens.extend(left.into_iter().map(|(colour, count)| (colour, count * times)));
            }
            Bag::Product(factors) => {
                let mut tuples = vec![(0, times)];
                for (factor, size) in factors {
                    let last = factor.tokens(binding);
                    let extended = |&(start, many): &(u32, u64)| {
                        last.iter()
                            .map(move |&(colour, count)| (start * size + colour, many * count))
                    };
                    tuples = tuples.iter().flat_map(extended).collect();
                }
                tokens.append(&mut tuples);
            }
        }
    }

    pub fn tokens(&self, binding: &Binding) -> Tokens {
        let mut tokens = Tokens::new();
        self.add_to(&mut tokens, 1, binding);
        tokens
    }

    /// Bounds, under any binding, on the entries that [`Bag::add_to`] handles and on their tokens.
    pub fn extent(&self) -> (u64, u64) {
        let sum = |a: (u64, u64), b: (u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        let product =
            |a: (u64, u64), b: (u64, u64)| (a.0.saturating_mul(b.0), a.1.saturating_mul(b.1));
        match self {
            Bag::One(_) => (1, 1),
            Bag::All(size) => (u64::from(*size), u64::from(*size)),
            Bag::Times(factor, bag) => product((1, u64::from(*factor).max(1)), bag.extent()),
            Bag::Sum(bags) if bags.is_empty() => (1, 1),
            Bag::Sum(bags) => bags.iter().map(Bag::extent).fold((0, 0), sum),
            Bag::Difference(whole, taken) => sum(whole.extent(), taken.extent()),
            Bag::Product(factors) => factors.iter().map(|f| f.0.extent()).fold((1, 1), product),
        }
    }

    /// Visits all terms within this bag.
    pub fn visit(&self, visitor: &mut impl FnMut(&Term)) {
        match self {
            Bag::One(term) => term.visit(visitor),
            Bag::All(_) => {}
            Bag::Times(_, bag) => bag.visit(visitor),
            Bag::Sum(bags) => bags.iter().for_each(|bag| bag.visit(visitor)),
            Bag::Difference(whole, taken) => {
                whole.visit(visitor);
                taken.visit(visitor);
            }
            Bag::Product(factors) => factors.iter().for_each(|factor| factor.0.visit(visitor)),
        }
    }

    /// Bags that together have the same colours as this one, whatever their numbers.
    pub fn summands(&self) -> Vec<&Bag> {
        match self {
            Bag::Times(0, _) => Vec::new(),
            Bag::Times(_, bag) => bag.summands(),
            Bag::Sum(bags) => bags.iter().flat_map(Bag::summands).collect(),
            _ => vec![self],
        }
    }
}
