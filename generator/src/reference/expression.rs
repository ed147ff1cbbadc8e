//! What an SMV expression means, by the NuSMV manual, in exact arithmetic.

use super::scopes::{Binding, Scope, Scopes};
use super::system::Fault;
use crate::program::tree::{Binary, Declaration, Expression, Function, Reference, Storage};
use crate::program::types::{Value, Word};

/// The process that takes a step, and the value of each input.
#[derive(Clone, Debug)]
pub(super) struct Input {
    pub process: Scope,
    pub values: Vec<Value>,
}

/// All that an expression may read.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub scopes: &'a Scopes<'a>,
    pub scope: Scope,
    pub state: &'a [Value],
    pub input: &'a Input,
    pub next: &'a [Value],
}

impl Context<'_> {
    pub fn is_true(self, expression: &Expression) -> Result<bool, Fault> {
        Ok(self.value(expression)? == Value::Boolean(true))
    }

    /// The values that an expression may have: those of a set, or its one value.
    pub fn values(self, expression: &Expression) -> Result<Vec<Value>, Fault> {
        match expression {
            Expression::Group(a) | Expression::Sorted(_, a) => self.values(a),
            Expression::Set(members) => members.iter().map(|member| self.value(member)).collect(),
            Expression::Range(low, high) => Ok((*low..=*high).map(Value::Integer).collect()),
            Expression::Binary(Binary::Union, a, b) => {
                Ok([self.values(a)?, self.values(b)?].concat())
            }
            Expression::Choice(_) | Expression::Case(..) => self.values(self.branch(expression)?),
            _ => Ok(vec![self.value(expression)?]),
        }
    }

    fn value(self, expression: &Expression) -> Result<Value, Fault> {
        match expression {
            Expression::Constant(value, _) => Ok(*value),
            Expression::Group(a) | Expression::Sorted(_, a) => self.value(a),
            Expression::Name(reference) => self.read(reference),
            Expression::Next(a) => Context { state: self.next, ..self }.value(a),
            Expression::Not(a) => Ok(bitwise(self.value(a)?, self.value(a)?, |a, _| !a)),
            Expression::Minus(a) => {
                let value = self.value(a)?;
                Ok(like(value, -number(value)))
            }
            Expression::Binary(Binary::In, a, b) => {
                Ok(Value::Boolean(self.values(b)?.contains(&self.value(a)?)))
            }
            Expression::Binary(operator, a, b) => binary(*operator, self.value(a)?, self.value(b)?),
            Expression::Call(function, arguments) => {
                let values: Result<Vec<_>, _> = arguments.iter().map(|a| self.value(a)).collect();
                Ok(call(*function, &values?))
            }
            Expression::Select(word, high, low) => {
                Ok(unsigned(high - low + 1).wrapping(number(self.value(word)?) >> low))
            }
            Expression::Choice(_) | Expression::Case(..) => self.value(self.branch(expression)?),
            Expression::Set(_) | Expression::Range(..) => Err(Fault::Invalid),
        }
    }

    /// The first branch whose condition holds.
    fn branch(self, expression: &Expression) -> Result<&Expression, Fault> {
        match expression {
            Expression::Choice(parts) => Ok(&parts[if self.is_true(&parts[0])? { 1 } else { 2 }]),
            Expression::Case(branches, last) => {
                for (guard, value) in branches {
                    if self.is_true(guard)? {
                        return Ok(value);
                    }
                }
                Ok(last)
            }
            _ => Ok(expression),
        }
    }

    fn read(self, reference: &Reference) -> Result<Value, Fault> {
        match self.scopes.find(self.scope, &reference.path)? {
            Binding::Variable(variable, slot) if variable.storage == Storage::Input => {
                Ok(self.input.values[slot])
            }
            Binding::Variable(variable, first) => {
                Ok(self.state[first + self.offset(variable, reference)?])
            }
            Binding::Expression(body, scope) => Context { scope, ..self }.value(body),
            Binding::Running(process) => Ok(Value::Boolean(self.input.process == process)),
            Binding::Instance(_) => Err(Fault::Invalid),
        }
    }

    /// The position of an element among the scalars of its array.
    pub fn offset(self, array: &Declaration, reference: &Reference) -> Result<usize, Fault> {
        let mut offset = 0;
        for (&(low, high), index) in array.bounds.iter().zip(&reference.indexes) {
            let index = number(self.value(index)?);
            if index < low || index > high {
                return Err(Fault::Invalid);
            }
            offset = offset * (high - low + 1) + (index - low);
        }
        Ok(offset as usize)
    }
}

fn unsigned(width: u32) -> Word {
    Word { signed: false, width }
}

fn number(value: Value) -> i128 {
    match value {
        Value::Boolean(is_true) => is_true.into(),
        Value::Integer(number) | Value::Word(_, number) => number,
        Value::Symbol(name) => unreachable!("the generator computes with `{name}`"),
    }
}

fn word(value: Value) -> Word {
    let Value::Word(word, _) = value else {
        unreachable!("the generator takes {value:?} for a word")
    };
    word
}

/// A result in the type of an operand. Words wrap around, and integers do not.
fn like(operand: Value, result: i128) -> Value {
    match operand {
        Value::Word(word, _) => word.wrapping(result),
        Value::Boolean(_) => Value::Boolean(result & 1 == 1),
        _ => Value::Integer(result),
    }
}

fn bitwise(a: Value, b: Value, operator: fn(i128, i128) -> i128) -> Value {
    like(a, operator(number(a), number(b)))
}

fn binary(operator: Binary, a: Value, b: Value) -> Result<Value, Fault> {
    use Binary::*;
    Ok(match operator {
        Equal => Value::Boolean(a == b),
        Unequal => Value::Boolean(a != b),
        Less => Value::Boolean(number(a) < number(b)),
        AtMost => Value::Boolean(number(a) <= number(b)),
        Greater => Value::Boolean(number(a) > number(b)),
        AtLeast => Value::Boolean(number(a) >= number(b)),
        And => bitwise(a, b, |a, b| a & b),
        Or => bitwise(a, b, |a, b| a | b),
        Xor => bitwise(a, b, |a, b| a ^ b),
        Xnor | Iff => bitwise(a, b, |a, b| !(a ^ b)),
        Implies => bitwise(a, b, |a, b| !a | b),
        Plus => like(a, number(a) + number(b)),
        Minus => like(a, number(a) - number(b)),
        Times => like(a, number(a) * number(b)),
        // As in C, a quotient is rounded towards zero, and a remainder has the dividend's sign.
        Divide => like(a, number(a).checked_div(number(b)).ok_or(Fault::Invalid)?),
        Modulo => like(a, number(a).checked_rem(number(b)).ok_or(Fault::Invalid)?),
        ShiftLeft | ShiftRight if !(0..=word(a).width.into()).contains(&number(b)) => {
            return Err(Fault::Invalid);
        }
        ShiftLeft => like(a, number(a) << number(b)),
        ShiftRight => like(a, number(a) >> number(b)),
        Concatenate => {
            let (high, low) = (word(a).width, word(b).width);
            unsigned(high + low).wrapping(number(a) << low | number(b).rem_euclid(1 << low))
        }
        Union | In => return Err(Fault::Invalid),
    })
}

fn call(function: Function, arguments: &[Value]) -> Value {
    let (first, numbers) = (arguments[0], arguments.iter().map(|&value| number(value)));
    let width = || number(arguments[1]) as u32;
    match function {
        Function::Abs => Value::Integer(number(first).abs()),
        Function::Min => Value::Integer(numbers.fold(i128::MAX, i128::min)),
        Function::Max => Value::Integer(numbers.fold(i128::MIN, i128::max)),
        Function::Count | Function::ToInt => Value::Integer(numbers.sum()),
        Function::Bool => Value::Boolean(number(first) != 0),
        Function::Word1 => unsigned(1).wrapping(number(first)),
        Function::Signed => Word { signed: true, ..word(first) }.wrapping(number(first)),
        Function::Unsigned => unsigned(word(first).width).wrapping(number(first)),
        Function::UwConst => unsigned(width()).wrapping(number(first)),
        Function::SwConst => Word { signed: true, width: width() }.wrapping(number(first)),
        Function::Extend => {
            Word { width: word(first).width + width(), ..word(first) }.wrapping(number(first))
        }
        // A signed word keeps its sign bit, and as many of its lowest bits as there is room for.
        Function::Resize if word(first).signed && width() < word(first).width => {
            let half = 1 << (width() - 1);
            let sign = if number(first) < 0 { half } else { 0 };
            Word { signed: true, width: width() }.wrapping(sign + number(first).rem_euclid(half))
        }
        Function::Resize => Word { width: width(), ..word(first) }.wrapping(number(first)),
    }
}
