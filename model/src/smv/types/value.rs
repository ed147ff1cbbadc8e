//! What expressions evaluate to: gates, in the shape of the expression's type.
//!
//! A function here gives `None` if the types of its operands do not fit.

use std::sync::Arc;

use super::integer::Integer;
use super::scalar::{Branch, Constant, Scalar};
use crate::circuit::arithmetic::Bits;
use crate::circuit::{Gates, Literal, Wire};

/// So many symbols of a scalar take about as much work as one operator.
const SYMBOLS_PER_UNIT: usize = 16;

#[derive(Clone, Debug)]
pub enum Value {
    Boolean(Literal),
    Scalar(Scalar),
    Word(Word),
    /// Each member with the condition under which it is one. There is at least one.
    Set(Vec<(Literal, Member)>),
    /// The first index, and the elements. There is at least one.
    Array(i64, Vec<Arc<Value>>),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub signed: bool,
    pub bits: Bits,
}

impl Word {
    /// Whether the two have the same type.
    pub fn matches(&self, other: &Word) -> bool {
        self.signed == other.signed && self.bits.len() == other.bits.len()
    }

    /// A word that is signed if this one is.
    pub fn with(&self, bits: Bits) -> Value {
        Value::Word(Word { signed: self.signed, bits })
    }
}

#[derive(Clone, Debug)]
pub enum Member {
    /// A Boolean or a scalar.
    One(Arc<Value>),
    Range(i64, i64),
}

impl Member {
    pub fn is_boolean(&self) -> bool {
        matches!(self, Member::One(value) if value.boolean().is_some())
    }

    pub fn may_be_number(&self) -> bool {
        match self {
            Member::One(value) => value.scalar().is_some_and(|scalar| scalar.number.is_some()),
            Member::Range(..) => true,
        }
    }

    pub fn may_be_symbol(&self) -> bool {
        let Member::One(value) = self else { return false };
        value.scalar().is_some_and(|scalar| !scalar.symbols.is_empty())
    }
}

impl From<Integer> for Value {
    fn from(integer: Integer) -> Value {
        Value::Scalar(integer.into())
    }
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Value {
        Value::Scalar(constant.into())
    }
}

impl Value {
    pub fn boolean(&self) -> Option<Literal> {
        if let Value::Boolean(literal) = *self { Some(literal) } else { None }
    }

    pub fn scalar(&self) -> Option<&Scalar> {
        if let Value::Scalar(scalar) = self { Some(scalar) } else { None }
    }

    pub fn integer(&self) -> Option<&Integer> {
        let scalar = self.scalar().filter(|scalar| scalar.symbols.is_empty())?;
        scalar.number.as_ref().map(|(_, number)| number)
    }

    pub fn word(&self) -> Option<&Word> {
        if let Value::Word(word) = self { Some(word) } else { None }
    }

    /// Both values, if they are words of one type.
    pub fn words<'a>(&'a self, other: &'a Value) -> Option<(&'a Word, &'a Word)> {
        self.word().zip(other.word()).filter(|(a, b)| a.matches(b))
    }

    /// The elements of an array that has these indexes.
    pub fn elements(&self, first: i64, count: usize) -> Option<&Vec<Arc<Value>>> {
        match self {
            Value::Array(low, elements) if *low == first && elements.len() == count => {
                Some(elements)
            }
            _ => None,
        }
    }

    /// The name of the type.
    pub fn kind(&self) -> String {
        match self {
            Value::Boolean(_) => "boolean".into(),
            Value::Scalar(Scalar { number: None, .. }) => "symbolic".into(),
            Value::Scalar(scalar) if scalar.symbols.is_empty() => "integer".into(),
            Value::Scalar(_) => "integer or symbolic".into(),
            Value::Word(Word { signed: true, bits }) => format!("signed word[{}]", bits.len()),
            Value::Word(word) => format!("unsigned word[{}]", word.bits.len()),
            Value::Set(members) if members[0].1.is_boolean() => "set of booleans".into(),
            Value::Set(_) => "set".into(),
            Value::Array(low, elements) => {
                format!("array {low}..{}", low + elements.len() as i64 - 1)
            }
        }
    }

    /// A measure of the work that copying or comparing it takes.
    pub fn size(&self) -> usize {
        match self {
            Value::Boolean(_) | Value::Word(_) => 1,
            Value::Scalar(scalar) => 1 + scalar.symbols.len() / SYMBOLS_PER_UNIT,
            Value::Set(members) => members.len(),
            Value::Array(_, elements) => elements.len() * elements[0].size(),
        }
    }

    /// Adds every literal in it to a list.
    pub fn literals(&self, into: &mut Vec<Literal>) {
        match self {
            Value::Boolean(literal) => into.push(*literal),
            Value::Scalar(scalar) => {
                into.extend(scalar.symbols.values());
                if let Some((is_number, number)) = &scalar.number {
                    into.extend(number.bits());
                    into.push(*is_number);
                }
            }
            Value::Word(word) => into.extend(&word.bits),
            Value::Set(members) => {
                for (condition, member) in members {
                    into.push(*condition);
                    if let Member::One(value) = member {
                        value.literals(into);
                    }
                }
            }
            Value::Array(_, elements) => elements.iter().for_each(|element| element.literals(into)),
        }
    }

    /// A set's members. A Boolean or a scalar counts as the set of just itself.
    pub fn members(self: &Arc<Value>) -> Option<Vec<(Literal, Member)>> {
        match &**self {
            Value::Set(members) => Some(members.clone()),
            Value::Boolean(_) | Value::Scalar(_) => {
                Some(vec![(Literal::TRUE, Member::One(self.clone()))])
            }
            Value::Word(_) | Value::Array(..) => None,
        }
    }

    /// The value of the first branch whose condition holds, or else that of the last.
    pub fn merge(branches: &[Branch<Arc<Value>>], gates: &mut Gates<Wire>) -> Option<Value> {
        if branches.iter().any(|branch| matches!(**branch.value, Value::Set(_))) {
            return Value::union(
                branches.iter().map(|branch| (branch.chosen, branch.value)),
                gates,
            );
        }
        let (last, earlier) = branches.split_last()?;
        match &**last.value {
            Value::Boolean(last) => {
                let mut merged = *last;
                for branch in earlier.iter().rev() {
                    merged = gates.choose(branch.condition, branch.value.boolean()?, merged);
                }
                Some(Value::Boolean(merged))
            }
            Value::Word(last) => {
                let mut merged = last.bits.clone();
                for branch in earlier.iter().rev() {
                    let word = branch.value.word().filter(|word| word.matches(last))?;
                    merged = gates.select(branch.condition, &word.bits, &merged);
                }
                Some(last.with(merged))
            }
            Value::Array(low, last) => {
                let mut merged = Vec::new();
                for at in 0..last.len() {
                    let mut column = Vec::new();
                    for branch in branches {
                        column.push(branch.with(&branch.value.elements(*low, last.len())?[at]));
                    }
                    merged.push(Arc::new(Value::merge(&column, gates)?));
                }
                Some(Value::Array(*low, merged))
            }
            Value::Scalar(_) | Value::Set(_) => {
                let mut scalars = Vec::new();
                for branch in branches {
                    scalars.push(branch.with(branch.value.scalar()?));
                }
                Some(Value::Scalar(Scalar::merge(&scalars, gates)))
            }
        }
    }

    /// The union of the parts whose condition holds.
    pub fn union<'a>(
        parts: impl Iterator<Item = (Literal, &'a Arc<Value>)>,
        gates: &mut Gates<Wire>,
    ) -> Option<Value> {
        let mut all = Vec::new();
        for (condition, part) in parts {
            for (is_member, member) in part.members()? {
                all.push((gates.and(condition, is_member), member));
            }
        }
        let booleans = all.iter().filter(|(_, member)| member.is_boolean()).count();
        (booleans == 0 || booleans == all.len()).then_some(Value::Set(all))
    }

    /// Whether it equals `other`, or is a member of it.
    pub fn is_in(&self, other: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
        match (self, other) {
            (Value::Boolean(a), Value::Boolean(b)) => Some(!gates.xor(*a, *b)),
            (Value::Scalar(a), Value::Scalar(b)) => Some(a.equal(b, gates)),
            (Value::Word(a), Value::Word(b)) if a.matches(b) => Some(gates.equal(&a.bits, &b.bits)),
            (Value::Array(first, elements), _) => {
                let pairs = elements.iter().zip(other.elements(*first, elements.len())?);
                let same: Option<Bits> = pairs.map(|(a, b)| a.is_in(b, gates)).collect();
                Some(gates.every(same?))
            }
            (Value::Boolean(_) | Value::Scalar(_), Value::Set(members)) => {
                let mut found = Literal::FALSE;
                for (condition, member) in members {
                    let is_it = match *member {
                        Member::One(ref value) => self.is_in(value, gates)?,
                        Member::Range(low, high) => self.scalar()?.within(low, high, gates),
                    };
                    let here = gates.and(*condition, is_it);
                    found = gates.or(found, here);
                }
                Some(found)
            }
            _ => None,
        }
    }

    /// Whether it is less than `other`, for two integers or two words.
    pub fn less(&self, other: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
        match self.words(other) {
            Some((a, b)) => Some(gates.less(&a.bits, &b.bits, a.signed)),
            None => Some(self.integer()?.less(other.integer()?, gates)),
        }
    }

    /// Zero minus it, for an integer or a word.
    pub fn negative(&self, gates: &mut Gates<Wire>) -> Option<Value> {
        match self.word() {
            Some(word) => Some(word.with(gates.negation(&word.bits))),
            None => Some(Integer::constant(0).minus(self.integer()?, gates).into()),
        }
    }
}
