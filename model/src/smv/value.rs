//! What expressions evaluate to: gates, in the shape of the expression's type.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::integer::Integer;
use super::variables::Constant;
use crate::circuit::arithmetic::{self, Bits};
use crate::circuit::{Gates, Literal, Wire};

#[derive(Clone, Debug)]
pub enum Value {
    Boolean(Literal),
    Scalar(Scalar),
    Word(Word),
    /// Each member with the condition under which it is one. There is at least one.
    Set(Vec<(Literal, Member)>),
    /// The first index, and the elements.
    Array(i64, Vec<Arc<Value>>),
}

/// An integer, a symbolic constant, or either. What is listed tells the type.
#[derive(Clone, Debug, Default)]
pub struct Scalar {
    /// When it is each symbol.
    pub symbols: BTreeMap<Arc<str>, Literal>,
    /// When it is a number, and which.
    pub number: Option<(Literal, Integer)>,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub signed: bool,
    pub bits: Bits,
}

#[derive(Clone, Debug)]
pub enum Member {
    /// A Boolean or a scalar.
    One(Arc<Value>),
    Range(i64, i64),
}

/// One alternative: its condition, its condition with no earlier one holding, and its value.
pub type Branch<'a, T> = (Literal, Literal, &'a T);

impl From<Integer> for Value {
    fn from(integer: Integer) -> Value {
        Value::Scalar(Scalar { number: Some((Literal::TRUE, integer)), ..Scalar::default() })
    }
}

impl From<&Constant> for Scalar {
    fn from(constant: &Constant) -> Scalar {
        let mut scalar = Scalar::default();
        match constant {
            Constant::Number(number) => {
                scalar.number = Some((Literal::TRUE, Integer::constant(*number)))
            }
            Constant::Symbol(symbol) => _ = scalar.symbols.insert(symbol.clone(), Literal::TRUE),
        }
        scalar
    }
}

impl Scalar {
    /// The value of the first branch whose condition holds.
    pub fn merge(branches: &[Branch<Scalar>], gates: &mut Gates<Wire>) -> Scalar {
        let mut merged = Scalar::default();
        let is_mixed = branches.iter().any(|branch| !branch.2.symbols.is_empty());
        for &(condition, chosen, scalar) in branches.iter().rev() {
            for (symbol, &is) in &scalar.symbols {
                let (here, any) = (gates.and(chosen, is), merged.symbols.entry(symbol.clone()));
                let any = any.or_insert(Literal::FALSE);
                *any = gates.or(*any, here);
            }
            if let Some((is, number)) = &scalar.number {
                let here = if is_mixed { gates.and(chosen, *is) } else { Literal::TRUE };
                merged.number = Some(match &merged.number {
                    Some((any, later)) => {
                        (gates.or(*any, here), number.or_else(condition, later, gates))
                    }
                    None => (here, number.clone()),
                });
            }
        }
        merged
    }

    pub fn equal(&self, other: &Scalar, gates: &mut Gates<Wire>) -> Literal {
        let (few, many) =
            if self.symbols.len() <= other.symbols.len() { (self, other) } else { (other, self) };
        let both = |(symbol, &is): (_, &Literal)| Some(gates.and(is, *many.symbols.get(symbol)?));
        let mut ways: Vec<Literal> = few.symbols.iter().filter_map(both).collect();
        if let (Some((is, a)), Some((also, b))) = (&self.number, &other.number) {
            let equal = a.equal(b, gates);
            ways.push(gates.every([*is, *also, equal]));
        }
        gates.any(ways)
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

    /// The name of the type.
    pub fn kind(&self) -> String {
        match self {
            Value::Boolean(_) => "boolean".into(),
            Value::Scalar(Scalar { number: None, .. }) => "symbolic".into(),
            Value::Scalar(scalar) if scalar.symbols.is_empty() => "integer".into(),
            Value::Scalar(_) => "integer or symbolic".into(),
            Value::Word(word) => {
                format!("{}signed word[{}]", if word.signed { "" } else { "un" }, word.bits.len())
            }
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
            Value::Scalar(scalar) => 1 + scalar.symbols.len() / 16,
            Value::Set(members) => members.len(),
            Value::Array(_, elements) => elements.len() * elements[0].size(),
        }
    }

    /// Every literal in it.
    pub fn literals(&self, into: &mut Vec<Literal>) {
        match self {
            Value::Boolean(literal) => into.push(*literal),
            Value::Scalar(Scalar { symbols, number }) => {
                into.extend(symbols.values());
                into.extend(number.iter().flat_map(|(is, n)| n.bits().iter().chain([is])));
            }
            Value::Word(word) => into.extend(&word.bits),
            Value::Set(members) => members.iter().for_each(|(condition, member)| {
                into.push(*condition);
                if let Member::One(value) = member {
                    value.literals(into);
                }
            }),
            Value::Array(_, elements) => elements.iter().for_each(|element| element.literals(into)),
        }
    }

    /// The constant that a scalar is, given the value of each gate.
    pub fn shown(&self, gates: &[bool]) -> Option<String> {
        let Scalar { symbols, number } = self.scalar()?;
        let symbol = symbols.iter().find(|(_, is)| is.value(gates)).map(|(s, _)| s.to_string());
        symbol.or_else(|| {
            let bits: Bits =
                number.as_ref()?.1.bits().iter().map(|bit| bit.value(gates).into()).collect();
            Some(arithmetic::number(&bits, true)?.to_string())
        })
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

    /// The value of the first branch whose condition holds, if their types agree.
    pub fn merge(branches: &[Branch<Arc<Value>>], gates: &mut Gates<Wire>) -> Option<Value> {
        fn each<'a, T>(
            branches: &[Branch<'a, Arc<Value>>],
            part: impl Fn(&'a Value) -> Option<&'a T>,
        ) -> Option<Vec<Branch<'a, T>>> {
            branches.iter().map(|&(c, chosen, value)| Some((c, chosen, part(value)?))).collect()
        }
        let ((_, _, last), earlier) = branches.split_last()?;
        let mut earlier = earlier.iter().rev();
        match &***last {
            _ if branches.iter().any(|branch| matches!(**branch.2, Value::Set(_))) => {
                Value::union(branches.iter().map(|&(_, chosen, value)| (chosen, value)), gates)
            }
            Value::Boolean(last) => earlier
                .try_fold(*last, |later, (c, _, value)| {
                    Some(gates.choose(*c, value.boolean()?, later))
                })
                .map(Value::Boolean),
            Value::Word(last) => earlier
                .try_fold(last.bits.clone(), |later, (c, _, value)| {
                    Some(gates.select(*c, &value.word().filter(|w| w.matches(last))?.bits, &later))
                })
                .map(|bits| Value::Word(Word { bits, ..*last })),
            Value::Array(low, elements) => {
                let arrays = each(branches, |value| match value {
                    Value::Array(first, all) if (first, all.len()) == (low, elements.len()) => {
                        Some(all)
                    }
                    _ => None,
                })?;
                let element = |at: usize| {
                    let column: Vec<_> =
                        arrays.iter().map(|&(c, chosen, all)| (c, chosen, &all[at])).collect();
                    Value::merge(&column, gates).map(Arc::new)
                };
                Some(Value::Array(*low, (0..elements.len()).map(element).collect::<Option<_>>()?))
            }
            _ => Some(Value::Scalar(Scalar::merge(&each(branches, Value::scalar)?, gates))),
        }
    }

    /// The union of the parts whose condition holds, if their types agree.
    pub fn union<'a>(
        parts: impl Iterator<Item = (Literal, &'a Arc<Value>)>,
        gates: &mut Gates<Wire>,
    ) -> Option<Value> {
        let mut all = Vec::new();
        for (condition, part) in parts {
            all.extend(part.members()?.into_iter().map(|(is, m)| (gates.and(condition, is), m)));
        }
        all.iter().all(|(_, m)| m.is_boolean() == all[0].1.is_boolean()).then_some(Value::Set(all))
    }

    /// Whether it equals `other`, or is a member of it, if their types allow the question.
    pub fn is_in(&self, other: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
        match (self, other) {
            (Value::Boolean(a), Value::Boolean(b)) => Some(!gates.xor(*a, *b)),
            (Value::Scalar(a), Value::Scalar(b)) => Some(a.equal(b, gates)),
            (Value::Word(a), Value::Word(b)) if a.matches(b) => Some(gates.equal(&a.bits, &b.bits)),
            (Value::Array(first, a), Value::Array(low, b))
                if (first, a.len()) == (low, b.len()) =>
            {
                let same: Option<Bits> = a.iter().zip(b).map(|(a, b)| a.is_in(b, gates)).collect();
                Some(gates.every(same?))
            }
            (Value::Boolean(_) | Value::Scalar(_), Value::Set(members)) => {
                members.iter().try_fold(Literal::FALSE, |found, (condition, member)| {
                    let is = match *member {
                        Member::One(ref value) => self.is_in(value, gates)?,
                        Member::Range(low, high) => {
                            self.scalar()?.number.as_ref().map_or(Literal::FALSE, |(is, n)| {
                                let within = n.within(low, high, gates);
                                gates.and(*is, within)
                            })
                        }
                    };
                    let here = gates.and(*condition, is);
                    Some(gates.or(found, here))
                })
            }
            _ => None,
        }
    }
}

impl Word {
    /// Whether the two have the same type.
    pub fn matches(&self, other: &Word) -> bool {
        (self.signed, self.bits.len()) == (other.signed, other.bits.len())
    }
}

impl Member {
    /// A bit each for whether its type has numbers, symbols or Booleans.
    pub fn kinds(&self) -> u8 {
        let Member::One(value) = self else { return 1 };
        value
            .scalar()
            .map_or(4, |s| u8::from(s.number.is_some()) | u8::from(!s.symbols.is_empty()) << 1)
    }

    pub fn is_boolean(&self) -> bool {
        matches!(self, Member::One(value) if value.boolean().is_some())
    }
}
