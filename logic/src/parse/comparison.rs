//! Comparisons such as `x + 1 <= y` in a formula that has no model.
//!
//! Each is an atom whose name is its text in one spelling, or the negation of such an atom. What
//! the atoms have to do with each other is not known to a proof, so [`unrealised`] looks at that.

use std::collections::{BTreeMap, BTreeSet};

use super::tokens::Cursor;
use super::words;

/// The deepest nesting of brackets in a comparison.
const MAX_DEPTH: usize = 32;

/// The relations that atoms have. The other three are their negations.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Equal,
    Less,
    Greater,
}

/// Each spelling, before those that it starts with, and whether it negates the relation.
const RELATIONS: [(&str, Relation, bool); 10] = [
    ("<=", Relation::Greater, true),
    ("≤", Relation::Greater, true),
    (">=", Relation::Less, true),
    ("≥", Relation::Less, true),
    ("!=", Relation::Equal, true),
    ("≠", Relation::Equal, true),
    ("==", Relation::Equal, false),
    ("=", Relation::Equal, false),
    ("<", Relation::Less, false),
    (">", Relation::Greater, false),
];

/// One side of a comparison.
#[derive(Default)]
struct Term {
    /// The text, with standard spacing.
    text: String,
    names: BTreeSet<String>,
}

impl Term {
    fn number(&self) -> Option<i128> {
        self.text.parse::<i64>().ok().map(i128::from)
    }

    /// Adds operands with arithmetic between them.
    fn read(&mut self, cursor: &mut Cursor, depth: usize) -> Option<()> {
        loop {
            self.read_operand(cursor, depth)?;
            let Some((spelling, standard)) = words::arithmetic(cursor.rest()) else {
                return Some(());
            };
            cursor.at += spelling.len();
            self.text += &format!(" {standard} ");
        }
    }

    fn read_operand(&mut self, cursor: &mut Cursor, depth: usize) -> Option<()> {
        if cursor.eat("-") || cursor.eat("−") {
            self.text += "-";
        }
        if cursor.eat("(") {
            return self.read_enclosed(cursor, ["(", ")"], depth);
        }
        let word = Some(words::word(cursor.rest())).filter(|word| !word.is_empty())?;
        cursor.at += word.len();
        self.text += word;
        if !word.starts_with(|c: char| c.is_ascii_digit()) && words::constant(word).is_none() {
            self.names.insert(word.to_owned());
        }
        while cursor.text[cursor.at..].starts_with('[') {
            cursor.at += 1;
            self.read_enclosed(cursor, ["[", "]"], depth)?;
        }
        Some(())
    }

    fn read_enclosed(&mut self, cursor: &mut Cursor, ends: [&str; 2], depth: usize) -> Option<()> {
        self.text += ends[0];
        self.read(cursor, Some(depth + 1).filter(|&depth| depth <= MAX_DEPTH)?)?;
        self.text += ends[1];
        cursor.eat(ends[1]).then_some(())
    }
}

pub struct Comparison {
    left: Term,
    relation: Relation,
    right: Term,
    /// Whether the text says the opposite of the relation.
    pub is_negated: bool,
    /// The length of the text, in bytes.
    pub length: usize,
}

impl Comparison {
    /// The comparison at the start of `text`. A side with no name goes to the right.
    pub fn read(text: &str) -> Option<Comparison> {
        let mut cursor = Cursor { text, at: 0 };
        let (mut left, mut right) = (Term::default(), Term::default());
        left.read(&mut cursor, 0)?;
        let rest = Some(cursor.rest()).filter(|rest| words::goes_on_as_term(rest))?;
        let (symbol, mut relation, is_negated) =
            *RELATIONS.iter().find(|row| rest.starts_with(row.0))?;
        cursor.at += symbol.len();
        right.read(&mut cursor, 0)?;
        if left.names.is_empty() && !right.names.is_empty() {
            std::mem::swap(&mut left, &mut right);
            relation = match relation {
                Relation::Equal => Relation::Equal,
                Relation::Less => Relation::Greater,
                Relation::Greater => Relation::Less,
            };
        }
        Some(Comparison { left, relation, right, is_negated, length: cursor.at })
    }

    /// The name of its atom.
    pub fn name(&self) -> String {
        let symbol = match self.relation {
            Relation::Equal => "=",
            Relation::Less => "<",
            Relation::Greater => ">",
        };
        format!("{} {symbol} {}", self.left.text, self.right.text)
    }

    /// The comparison that an atom's name spells.
    fn named(name: &str) -> Option<Comparison> {
        Comparison::read(name).filter(|comparison| comparison.name() == name)
    }

    /// Whether it holds if its left side has this value, unless that does not settle it. A name on
    /// the right of `=` counts as a symbolic constant, which differs from all other values.
    fn holds_for(&self, value: &Term) -> Option<bool> {
        let numbers = value.number().zip(self.right.number());
        let is_plain = !self.right.text.contains([' ', '(', '[']);
        match (self.relation, numbers) {
            (Relation::Equal, Some((value, bound))) => Some(value == bound),
            (Relation::Equal, None) => is_plain.then(|| value.text == self.right.text),
            (Relation::Less, _) => numbers.map(|(value, bound)| value < bound),
            (Relation::Greater, _) => numbers.map(|(value, bound)| value > bound),
        }
    }
}

/// The array element at the start of `text`, such as `a[i + 1]`, with its length in bytes.
pub fn element(text: &str) -> Option<(String, usize)> {
    let (mut cursor, mut term) = (Cursor { text, at: 0 }, Term::default());
    let is_indexed =
        text.starts_with(char::is_alphabetic) && text[words::word(text).len()..].starts_with('[');
    is_indexed.then(|| term.read_operand(&mut cursor, 0))??;
    Some((term.text, cursor.at))
}

/// Whether an atom's name is a comparison, such as `x = 1`.
pub fn is_comparison(name: &str) -> bool {
    Comparison::named(name).is_some()
}

/// Given the names of atoms with their values in one state, finds comparisons for which no values
/// of their variables are known to give just those. Variables are integers or symbolic.
pub fn unrealised<'a>(state: &[(&'a str, bool)]) -> Option<Vec<(&'a str, bool)>> {
    let comparisons: Vec<(usize, Comparison)> =
        (0..state.len()).filter_map(|at| Some((at, Comparison::named(state[at].0)?))).collect();
    // Comparisons depend on each other through a variable: a name on the left of one of them.
    let mut users: BTreeMap<&str, Vec<&(usize, Comparison)>> = BTreeMap::new();
    for (_, comparison) in &comparisons {
        users.extend(comparison.left.names.iter().map(|name| (name.as_str(), Vec::new())));
    }
    for entry @ (at, comparison) in &comparisons {
        let Comparison { left, right, .. } = comparison;
        if left.names.is_empty() || !left.names.is_disjoint(&right.names) {
            return Some(vec![state[*at]]);
        }
        if let Some(&alone) = state.iter().find(|(name, _)| *name == left.text) {
            return Some(vec![state[*at], alone]);
        }
        for name in left.names.iter().chain(&right.names) {
            users.entry(name).and_modify(|group| group.push(entry));
        }
    }
    let is_realised = |group: &[&(usize, Comparison)]| {
        let subject = &group[0].1.left.text;
        let agrees = |value: Term| {
            group.iter().all(|(at, comparison)| {
                comparison.left.text == *subject
                    && comparison.holds_for(&value) == Some(state[*at].1)
            })
        };
        group.len() == 1 || group.iter().flat_map(|entry| near(&entry.1.right)).any(agrees)
    };
    let group = users.into_values().find(|group| !is_realised(group))?;
    Some(group.iter().map(|(at, _)| state[*at]).collect())
}

/// Values to try for a variable that is compared with this: itself, and others on both sides.
fn near(constant: &Term) -> Vec<Term> {
    let texts = match constant.number() {
        Some(number) => (number - 1..=number + 1).map(|value| value.to_string()).collect(),
        None if words::constant(&constant.text).is_some() => vec!["TRUE".into(), "FALSE".into()],
        None => vec![constant.text.clone(), "another symbol".into()],
    };
    texts.into_iter().map(|text| Term { text, names: BTreeSet::new() }).collect()
}
