//! What each function means, and which types it takes.

use std::sync::Arc;

use certl_logic::ParseError;

use super::integer::Integer;
use super::scalar::Branch;
use super::term::{Term, mismatch};
use super::value::{Value, Word};
use crate::circuit::arithmetic::{self, resized, sign};
use crate::circuit::{Gates, Literal, Wire};
use crate::smv::limits::{MAX_DECLARED_WORD_BITS, MAX_INTEGER_BITS, MAX_WORD_BITS, Parsed, refuse};
use crate::smv::syntax::Function;

/// The value of a function other than `next`. The parser has counted the operands.
pub fn call(
    function: Function,
    operands: &[Term],
    at: usize,
    gates: &mut Gates<Wire>,
) -> Parsed<Value> {
    use Function::*;
    let first = &operands[0].value;
    let last = &operands[operands.len() - 1];
    let name = function.name();
    // The width that the last operand asks for, if it counts from `base`.
    let width = |base: usize, widest: usize| {
        let width = last.constant().and_then(|more| Some(base + usize::try_from(more).ok()?));
        let wrong =
            || format!("`{name}` needs a constant that makes the word 1 to {widest} bits wide");
        width
            .filter(|width| (1..=widest).contains(width))
            .ok_or_else(|| ParseError::new(at, wrong()))
    };
    let value = match (function, &**first) {
        (Abs, Value::Scalar(_)) => absolute(first, gates),
        (Min, _) => choose(first.less(&last.value, gates), first, &last.value, gates),
        (Max, _) => choose(first.less(&last.value, gates), &last.value, first, gates),
        (Count, _) => count(operands, gates),

        (ToInt, Value::Boolean(bit)) => Some(Integer::of_bit(*bit).into()),
        (ToInt, Value::Word(word)) => Some(integer_of(word, at)?.into()),
        (ToInt, _) => first.integer().cloned().map(Value::from),
        (Bool, Value::Boolean(bit)) => Some(Value::Boolean(*bit)),
        (Bool, Value::Word(Word { signed: false, bits })) if bits.len() == 1 => {
            Some(Value::Boolean(bits[0]))
        }
        (Bool, _) => {
            first.integer().map(|n| Value::Boolean(!n.equal(&Integer::constant(0), gates)))
        }
        (Word1, Value::Boolean(bit)) => Some(Value::Word(Word { signed: false, bits: vec![*bit] })),
        (Signed, Value::Word(word @ Word { signed: false, .. }))
        | (Unsigned, Value::Word(word @ Word { signed: true, .. })) => {
            Some(Value::Word(Word { signed: !word.signed, bits: word.bits.clone() }))
        }

        (Extend, Value::Word(word)) => {
            let width = width(word.bits.len(), MAX_WORD_BITS)?;
            Some(word.with(resized(&word.bits, width, word.signed)))
        }
        (Resize, Value::Word(word)) => Some(resize(word, width(0, MAX_WORD_BITS)?)),
        (SizeOf, Value::Word(word)) => Some(Integer::constant(word.bits.len() as i64).into()),
        (UnsignedConstant | SignedConstant, _) => {
            let Some(number) = operands[0].wide_constant() else {
                return refuse(at, format!("`{name}` needs a constant integer"));
            };
            let width = width(0, MAX_DECLARED_WORD_BITS)?;
            Some(word_constant(number, function == SignedConstant, width, at)?)
        }
        _ => None,
    };
    value.ok_or_else(|| mismatch(name, operands, at))
}

/// The number that a word stands for.
pub fn integer_of(word: &Word, at: usize) -> Parsed<Integer> {
    Integer::of_word(&word.bits, word.signed).map_or_else(|| too_wide(at), Ok)
}

pub fn too_wide<T>(at: usize) -> Parsed<T> {
    refuse(at, format!("this integer may need more than {MAX_INTEGER_BITS} bits"))
}

fn choose(
    condition: Option<Literal>,
    then: &Arc<Value>,
    otherwise: &Arc<Value>,
    gates: &mut Gates<Wire>,
) -> Option<Value> {
    let condition = condition?;
    let last = Branch { condition: Literal::TRUE, chosen: !condition, value: otherwise };
    Value::merge(&[Branch::exclusive(condition, then), last], gates)
}

fn absolute(value: &Arc<Value>, gates: &mut Gates<Wire>) -> Option<Value> {
    let negation = Arc::new(value.negative(gates)?);
    let is_negative = value.less(&Integer::constant(0).into(), gates);
    choose(is_negative, &negation, value, gates)
}

fn count(operands: &[Term], gates: &mut Gates<Wire>) -> Option<Value> {
    let mut sum = Integer::constant(0);
    for operand in operands {
        sum = sum.plus(&Integer::of_bit(operand.value.boolean()?), gates);
    }
    Some(sum.into())
}

/// A signed word keeps its sign even when it shrinks.
fn resize(word: &Word, width: usize) -> Value {
    let mut bits = resized(&word.bits, width, word.signed);
    if word.signed {
        bits[width - 1] = sign(&word.bits);
    }
    word.with(bits)
}

fn word_constant(number: i128, signed: bool, width: usize, at: usize) -> Parsed<Value> {
    let bits = arithmetic::constant(number, width);
    if arithmetic::number(&bits, signed) != Some(number) {
        return refuse(at, format!("{number} does not fit a word of {width} bits"));
    }
    Ok(Value::Word(Word { signed, bits }))
}
