//! What each operator means, and which types it takes.

use std::sync::Arc;

use super::calculator::Calculator;
use super::functions::{self, too_wide};
use super::integer::Integer;
use super::term::{Term, mismatch};
use super::value::{Member, Value, Word};
use crate::circuit::arithmetic::{self, Bits, resized, sign};
use crate::circuit::{Gates, Literal, Wire};
use crate::smv::limits::{MAX_DECLARATIONS, MAX_WORD_BITS, Parsed, refuse, too_many_members};
use crate::smv::syntax::{Function, Operator};

/// The result of an operator that may have a fault of its own.
struct Partial {
    value: Value,
    fails_when: Literal,
    message: &'static str,
}

impl From<Value> for Partial {
    fn from(value: Value) -> Partial {
        Partial { value, fails_when: Literal::FALSE, message: "" }
    }
}

impl Calculator {
    /// `!a`.
    pub fn not(&mut self, a: &Term, at: usize) -> Parsed<Term> {
        let value = match &*a.value {
            Value::Boolean(literal) => Value::Boolean(!*literal),
            Value::Word(word) => word.with(word.bits.iter().map(|&bit| !bit).collect()),
            _ => return Err(mismatch("!", [a], at)),
        };
        Ok(self.strictly(value, None, [a]))
    }

    /// `-a`.
    pub fn minus(&mut self, a: &Term, at: usize) -> Parsed<Term> {
        let value = a.value.negative(self.gates()).ok_or_else(|| mismatch("-", [a], at))?;
        Ok(self.strictly(value, None, [a]))
    }

    /// A function other than `next`.
    pub fn call(&mut self, function: Function, operands: &[Term], at: usize) -> Parsed<Term> {
        let value = functions::call(function, operands, at, self.gates())?;
        Ok(self.strictly(value, None, operands))
    }

    /// `{a, b}` or `a union b`. A lone member in braces is just itself.
    pub fn union(&mut self, parts: &[Term], at: usize) -> Parsed<Term> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let set = Value::union(parts.iter().map(|part| (Literal::TRUE, &part.value)), self.gates());
        let set = set.ok_or_else(|| mismatch("union", parts, at))?;
        Ok(self.strictly(set, None, parts))
    }

    pub fn binary(&mut self, operator: Operator, a: &Term, b: &Term, at: usize) -> Parsed<Term> {
        use Operator::*;
        self.spend(1, at)?;
        if let (And | Or | Implies, Some(x), Some(y)) =
            (operator, a.value.boolean(), b.value.boolean())
        {
            let value = Value::Boolean(connective(operator, x, y, self.gates()));
            // Each of the three is a conjunction, but for negations.
            let left = if operator == Or { !x } else { x };
            let right = if operator == And { y } else { !y };
            let fault = self.unless_false(&[(left, a.fault), (right, b.fault)]);
            return Ok(Term::of(value, fault, [a, b]));
        }
        let (left, right) = (&a.value, &b.value);
        let gates = &mut self.circuit.gates;
        let result = match operator {
            Until | Release | Since | Trigger => {
                return refuse(at, "a temporal operator cannot stand here");
            }
            Union => return self.union(&[a.clone(), b.clone()], at),
            And | Or | Xor | Xnor | Implies | Iff => {
                bitwise(operator, left, right, gates).map(Partial::from)
            }
            Equal | Unequal | Less | AtMost | Greater | AtLeast => {
                compare(operator, left, right, gates).map(|holds| Value::Boolean(holds).into())
            }
            In => self.subset(left, right, at)?.map(|holds| Value::Boolean(holds).into()),
            Range => Some(range(a, b, at)?.into()),
            ShiftLeft | ShiftRight => shift(operator, left, right, gates),
            Concatenate => concatenate(left, right, at)?.map(Partial::from),
            Plus | Minus | Times => ring(operator, left, right, gates).map(Partial::from),
            Divide | Modulo => divide(operator, left, right, gates),
        };
        let result = result.ok_or_else(|| mismatch(operator.name(), [a, b], at))?;
        if result.value.integer().is_some_and(Integer::is_too_wide) {
            return too_wide(at);
        }
        let fault = self.site(result.fails_when, at, result.message, None);
        Ok(self.strictly(result.value, fault, [a, b]))
    }

    /// `a in b`, where `a` may be a set too.
    fn subset(&mut self, a: &Arc<Value>, b: &Arc<Value>, at: usize) -> Parsed<Option<Literal>> {
        let (Some(members), Some(others)) = (a.members(), b.members()) else { return Ok(None) };
        let both_have = |kind: fn(&Member) -> bool| {
            [&members, &others].iter().all(|set| set.iter().any(|(_, member)| kind(member)))
        };
        if ![Member::is_boolean, Member::may_be_number, Member::may_be_symbol]
            .into_iter()
            .any(both_have)
        {
            return Ok(None);
        }
        let mut none_is_missing = Literal::TRUE;
        for (condition, member) in members {
            let values = match member {
                Member::One(value) => vec![value],
                Member::Range(low, high) if high - low < MAX_DECLARATIONS as i64 => {
                    (low..=high).map(|number| Arc::new(Integer::constant(number).into())).collect()
                }
                Member::Range(..) => return too_many_members(at),
            };
            for value in values {
                self.spend(b.size(), at)?;
                let gates = self.gates();
                let Some(is_in) = value.is_in(b, gates) else { return Ok(None) };
                let is_missing = gates.and(condition, !is_in);
                none_is_missing = gates.and(none_is_missing, !is_missing);
            }
        }
        Ok(Some(none_is_missing))
    }
}

fn connective(operator: Operator, a: Literal, b: Literal, gates: &mut Gates<Wire>) -> Literal {
    match operator {
        Operator::And => gates.and(a, b),
        Operator::Or => gates.or(a, b),
        Operator::Implies => gates.or(!a, b),
        Operator::Xor => gates.xor(a, b),
        _ => !gates.xor(a, b),
    }
}

fn bitwise(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Value> {
    if let (Some(a), Some(b)) = (a.boolean(), b.boolean()) {
        return Some(Value::Boolean(connective(operator, a, b, gates)));
    }
    let (a, b) = a.words(b)?;
    let pairs = a.bits.iter().zip(&b.bits);
    Some(a.with(pairs.map(|(&x, &y)| connective(operator, x, y, gates)).collect()))
}

fn compare(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
    let is_symbolic = |value: &Value| value.scalar().is_some_and(|scalar| scalar.number.is_none());
    let never_equal = |one: &Value, other: &Value| one.integer().is_some() && is_symbolic(other);
    if matches!(b, Value::Set(_)) || never_equal(a, b) || never_equal(b, a) {
        return None;
    }
    match operator {
        Operator::Equal => a.is_in(b, gates),
        Operator::Unequal => Some(!a.is_in(b, gates)?),
        Operator::Less => a.less(b, gates),
        Operator::Greater => b.less(a, gates),
        Operator::AtMost => Some(!b.less(a, gates)?),
        _ => Some(!a.less(b, gates)?),
    }
}

fn range(low: &Term, high: &Term, at: usize) -> Parsed<Value> {
    let (Some(low), Some(high)) = (low.constant(), high.constant()) else {
        return refuse(at, "the bounds of a range must be constant integers of 32 bits");
    };
    if low > high {
        return refuse(at, format!("the range {low}..{high} is empty"));
    }
    Ok(Value::Set(vec![(Literal::TRUE, Member::Range(low, high))]))
}

fn concatenate(high: &Value, low: &Value, at: usize) -> Parsed<Option<Value>> {
    let (Some(high), Some(low)) = (high.word(), low.word()) else { return Ok(None) };
    let bits = [&low.bits[..], &high.bits[..]].concat();
    if bits.len() > MAX_WORD_BITS {
        return refuse(at, format!("this word has more than {MAX_WORD_BITS} bits"));
    }
    Ok(Some(Value::Word(Word { signed: false, bits })))
}

/// `+`, `-` and `*`. Words wrap around, and integers do not.
fn ring(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Value> {
    if let Some((a, b)) = a.words(b) {
        return Some(a.with(match operator {
            Operator::Plus => gates.sum(&a.bits, &b.bits),
            Operator::Minus => gates.difference(&a.bits, &b.bits),
            _ => gates.product(&a.bits, &b.bits),
        }));
    }
    let (a, b) = (a.integer()?, b.integer()?);
    Some(Value::from(match operator {
        Operator::Plus => a.plus(b, gates),
        Operator::Minus => a.minus(b, gates),
        _ => a.times(b, gates),
    }))
}

/// `/` and `mod`.
fn divide(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Partial> {
    let (is_by_zero, quotient, remainder) = match a.words(b) {
        Some((a, b)) => {
            let is_by_zero = !gates.any(b.bits.iter().copied());
            let (quotient, remainder) = gates.division(&a.bits, &b.bits, a.signed);
            (is_by_zero, a.with(quotient), a.with(remainder))
        }
        None => {
            let (a, b) = (a.integer()?, b.integer()?);
            let is_by_zero = b.equal(&Integer::constant(0), gates);
            let (quotient, remainder) = a.divided(b, gates);
            (is_by_zero, quotient.into(), remainder.into())
        }
    };
    let value = if operator == Operator::Divide { quotient } else { remainder };
    Some(Partial { value, fails_when: is_by_zero, message: "division by zero" })
}

/// `<<` and `>>`, by an integer or an unsigned word from 0 to the width.
fn shift(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Partial> {
    /// The bits of an amount that is in range.
    const AMOUNT_BITS: usize = MAX_WORD_BITS.ilog2() as usize + 1;
    let word = a.word()?;
    let (amount, is_signed) = match b.word() {
        Some(Word { signed: false, bits }) => (&bits[..], false),
        _ => (b.integer()?.bits(), true),
    };
    // Read as unsigned and wide, a negative amount is too large as well.
    let amount = resized(amount, amount.len().max(AMOUNT_BITS) + 1, is_signed);
    let width = arithmetic::constant(word.bits.len() as i128, amount.len());
    let fails_when = gates.less(&width, &amount, false);
    let amount = &amount[..=word.bits.len().ilog2() as usize];
    let mirrored = |bits: &[Literal]| -> Bits { bits.iter().rev().copied().collect() };
    let bits = match (operator, word.signed) {
        (Operator::ShiftRight, true) => gates.shifted_down(&word.bits, amount, sign(&word.bits)),
        (Operator::ShiftRight, false) => gates.shifted_down(&word.bits, amount, Literal::FALSE),
        _ => mirrored(&gates.shifted_down(&mirrored(&word.bits), amount, Literal::FALSE)),
    };
    let message = "the amount of this shift is negative or beyond the word's width";
    Some(Partial { value: word.with(bits), fails_when, message })
}
