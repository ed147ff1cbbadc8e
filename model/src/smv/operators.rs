//! What each operator and function means, and which types it takes.

use std::sync::Arc;

use certl_logic::ParseError;

use super::evaluate::Term;
use super::integer::{Integer, WIDEST};
use super::syntax::{Form, Function, Operator, UNTIL};
use super::value::{Member, Value, Word};
use super::{MAX_DECLARATIONS, Parsed, Program, refuse};
use crate::circuit::arithmetic::{self, Bits, resized, sign};
use crate::circuit::{Gates, Literal, Wire};

fn mismatch<'a>(name: &str, operands: impl IntoIterator<Item = &'a Term>, at: usize) -> ParseError {
    let mut kinds: Vec<String> = operands.into_iter().map(|term| term.value.kind()).collect();
    if kinds.len() > 2 {
        kinds.dedup();
        kinds.truncate(4);
    }
    ParseError::new(at, format!("type error: `{name}` cannot take {}", kinds.join(" and ")))
}

impl Program {
    pub fn binary(&mut self, operator: Operator, a: &Term, b: &Term, at: usize) -> Parsed<Term> {
        use Operator::*;
        if operator.precedence() == UNTIL {
            return refuse(at, "a temporal operator cannot stand here");
        }
        self.spend(1, at)?;
        let gates = &mut self.circuit.gates;
        if let (And | Or | Implies, Some(x), Some(y)) =
            (operator, a.value.boolean(), b.value.boolean())
        {
            let value = Value::Boolean(connective(operator, x, y, gates));
            // Each of the three is a conjunction, but for negations.
            let (x, y) =
                (if operator == Or { !x } else { x }, if operator == And { y } else { !y });
            return Ok(Term::of(value, self.unless_false(&[(x, a.fault), (y, b.fault)]), [a, b]));
        }
        let (mut when, mut message) = (Literal::FALSE, "division by zero");
        let value = match operator {
            And | Or | Xor | Xnor | Implies | Iff => bitwise(operator, &a.value, &b.value, gates),
            Equal | Unequal | Less | AtMost | Greater | AtLeast => {
                compare(operator, &a.value, &b.value, gates).map(Value::Boolean)
            }
            In => self.subset(&a.value, &b.value, at)?.map(Value::Boolean),
            Range => match (a.constant(), b.constant()) {
                (Some(low), Some(high)) if low <= high => {
                    Some(Value::Set(vec![(Literal::TRUE, Member::Range(low, high))]))
                }
                (Some(low), Some(high)) => {
                    return refuse(at, format!("the range {low}..{high} is empty"));
                }
                _ => {
                    return refuse(
                        at,
                        "the bounds of a range must be constant integers of 32 bits",
                    );
                }
            },
            ShiftLeft | ShiftRight => {
                message = "the amount of this shift is negative or beyond the word's width";
                shift(operator, &a.value, &b.value, &mut when, gates)
            }
            Concatenate => a
                .value
                .word()
                .zip(b.value.word())
                .and_then(|(high, low)| word(false, [&low.bits[..], &high.bits[..]].concat())),
            _ => calculate(operator, &a.value, &b.value, &mut when, gates),
        };
        let value = value.ok_or_else(|| mismatch(operator.name(), [a, b], at))?;
        if value.integer().is_some_and(Integer::is_too_wide) {
            return refuse(at, format!("this integer may need more than {WIDEST} bits"));
        }
        let fault = self.site(when, at, message, None);
        Ok(self.strictly(value, fault, [a, b]))
    }

    /// `a in b`, where `a` may be a set too.
    fn subset(&mut self, a: &Arc<Value>, b: &Arc<Value>, at: usize) -> Parsed<Option<Literal>> {
        let (Some(members), Some(others)) = (a.members(), b.members()) else { return Ok(None) };
        let kinds = |set: &[(Literal, Member)]| set.iter().fold(0, |all, (_, m)| all | m.kinds());
        if kinds(&members) & kinds(&others) == 0 {
            return Ok(None);
        }
        let mut all = Literal::TRUE;
        for (condition, member) in members {
            let values = match member {
                Member::One(value) => vec![value],
                Member::Range(low, high) if high - low < MAX_DECLARATIONS as i64 => {
                    (low..=high).map(|number| Arc::new(Integer::constant(number).into())).collect()
                }
                Member::Range(..) => {
                    return refuse(at, format!("this has over {MAX_DECLARATIONS} members"));
                }
            };
            for value in values {
                self.spend(b.size(), at)?;
                let gates = &mut self.circuit.gates;
                let Some(is_in) = value.is_in(b, gates) else { return Ok(None) };
                let missing = gates.and(condition, !is_in);
                all = gates.and(all, !missing);
            }
        }
        Ok(Some(all))
    }

    /// The value of a form that needs all of its operands, and adds no fault.
    pub fn apply(&mut self, form: &Form, operands: &[Term], at: usize) -> Parsed<Value> {
        let gates = &mut self.circuit.gates;
        let first = &*operands[0].value;
        let (name, value) = match form {
            Form::Not(_) => (
                "!",
                match first {
                    Value::Boolean(literal) => Some(Value::Boolean(!*literal)),
                    _ => first
                        .word()
                        .and_then(|w| word(w.signed, w.bits.iter().map(|&bit| !bit).collect())),
                },
            ),
            Form::Minus(_) => ("-", negative(first, gates)),
            Form::Slice(..) => match (first.word(), operands[1].constant(), operands[2].constant())
            {
                (Some(whole), Some(high), Some(low))
                    if 0 <= low && low <= high && high < whole.bits.len() as i64 =>
                {
                    ("[:]", word(false, whole.bits[low as usize..=high as usize].to_vec()))
                }
                (Some(_), ..) => {
                    return refuse(
                        at,
                        "a bit selection needs constants `[high:low]` within the word",
                    );
                }
                _ => ("[:]", None),
            },
            Form::Array(_) => {
                // Elements must agree in type as the branches of a `case` do.
                let elements: Vec<_> = operands.iter().map(|term| term.value.clone()).collect();
                let branches: Vec<_> =
                    elements.iter().map(|e| (Literal::FALSE, Literal::FALSE, e)).collect();
                ("[..]", Value::merge(&branches, gates).map(|_| Value::Array(0, elements)))
            }
            Form::Call(function, _) => (
                function.name(),
                call(*function, operands, gates).map_err(|why| ParseError::new(at, why))?,
            ),
            _ if operands.len() == 1 => return Ok(first.clone()),
            _ => (
                "union",
                Value::union(operands.iter().map(|term| (Literal::TRUE, &term.value)), gates),
            ),
        };
        value.ok_or_else(|| mismatch(name, operands, at))
    }
}

fn word(signed: bool, bits: Bits) -> Option<Value> {
    (bits.len() <= 64).then_some(Value::Word(Word { signed, bits }))
}

fn words<'a>(a: &'a Value, b: &'a Value) -> Option<(&'a Word, &'a Word)> {
    a.word().zip(b.word()).filter(|(a, b)| a.matches(b))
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
    let (a, b) = words(a, b)?;
    word(
        a.signed,
        a.bits.iter().zip(&b.bits).map(|(&a, &b)| connective(operator, a, b, gates)).collect(),
    )
}

fn less(a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
    match words(a, b) {
        Some((a, b)) => Some(gates.less(&a.bits, &b.bits, a.signed)),
        None => Some(a.integer()?.less(b.integer()?, gates)),
    }
}

fn compare(operator: Operator, a: &Value, b: &Value, gates: &mut Gates<Wire>) -> Option<Literal> {
    let never = |a: &Value, b: &Value| {
        a.integer().is_some() && b.scalar().is_some_and(|s| s.number.is_none())
    };
    match operator {
        _ if matches!(b, Value::Set(_)) || never(a, b) || never(b, a) => None,
        Operator::Equal => a.is_in(b, gates),
        Operator::Unequal => Some(!a.is_in(b, gates)?),
        Operator::Less => less(a, b, gates),
        Operator::Greater => less(b, a, gates),
        Operator::AtMost => Some(!less(b, a, gates)?),
        _ => Some(!less(a, b, gates)?),
    }
}

/// `+ - * / mod`. Sets `fault` to the condition of a division by zero.
fn calculate(
    operator: Operator,
    a: &Value,
    b: &Value,
    fault: &mut Literal,
    gates: &mut Gates<Wire>,
) -> Option<Value> {
    let is_quotient = operator == Operator::Divide;
    if let Some((Word { signed, bits: a }, Word { bits: b, .. })) = words(a, b) {
        return word(
            *signed,
            match operator {
                Operator::Plus => gates.sum(a, b),
                Operator::Minus => gates.difference(a, b),
                Operator::Times => gates.product(a, b),
                _ => {
                    *fault = !gates.any(b.iter().copied());
                    let (quotient, remainder) = gates.division(a, b, *signed);
                    if is_quotient { quotient } else { remainder }
                }
            },
        );
    }
    let (a, b) = (a.integer()?, b.integer()?);
    Some(Value::from(match operator {
        Operator::Plus => a.plus(b, gates),
        Operator::Minus => a.minus(b, gates),
        Operator::Times => a.times(b, gates),
        _ => {
            *fault = b.equal(&Integer::constant(0), gates);
            let (quotient, remainder) = a.divided(b, gates);
            if is_quotient { quotient } else { remainder }
        }
    }))
}

fn negative(a: &Value, gates: &mut Gates<Wire>) -> Option<Value> {
    match a.word() {
        Some(a) => {
            word(a.signed, gates.difference(&arithmetic::constant(0, a.bits.len()), &a.bits))
        }
        None => Some(Integer::constant(0).minus(a.integer()?, gates).into()),
    }
}

/// Sets `fault` to the condition that the amount is out of range.
fn shift(
    operator: Operator,
    a: &Value,
    b: &Value,
    fault: &mut Literal,
    gates: &mut Gates<Wire>,
) -> Option<Value> {
    let Word { signed, bits } = a.word()?;
    let amount = match b.word().filter(|amount| !amount.signed) {
        Some(amount) => &amount.bits,
        None => b.integer()?.bits(),
    };
    // Read as unsigned and wide, a negative amount is too large as well.
    let wide = resized(amount, amount.len().max(64), b.word().is_none());
    *fault = gates.less(&arithmetic::constant(bits.len() as i128, wide.len()), &wide, false);
    if operator == Operator::ShiftRight {
        let fill = if *signed { sign(bits) } else { Literal::FALSE };
        return word(*signed, gates.shifted_down(bits, &wide[..7], fill));
    }
    let mirrored: Bits = bits.iter().rev().copied().collect();
    word(
        *signed,
        gates.shifted_down(&mirrored, &wide[..7], Literal::FALSE).into_iter().rev().collect(),
    )
}

/// A function's value, `None` for the wrong types, or what else is wrong.
fn call(
    function: Function,
    operands: &[Term],
    gates: &mut Gates<Wire>,
) -> Result<Option<Value>, String> {
    use Function::*;
    let (a, name) = (&operands[0].value, function.name());
    let width = |extra: usize| match operands[1].constant().map(|n| (n, n + extra as i64)) {
        Some((0.., width @ 1..=64)) => Ok(width as usize),
        _ => Err(format!("`{name}` needs a constant that makes the word 1 to 64 bits wide")),
    };
    let choose = |condition: Option<Literal>, a, b, gates: &mut Gates<Wire>| {
        Value::merge(&[(condition?, condition?, a), (Literal::TRUE, !condition?, b)], gates)
    };
    Ok(match (function, &**a) {
        (Abs, Value::Scalar(_)) => negative(a, gates).map(Arc::new).and_then(|negation| {
            let is_negative = less(a, &Integer::constant(0).into(), gates)?;
            Value::merge(
                &[(is_negative, is_negative, &negation), (Literal::TRUE, !is_negative, a)],
                gates,
            )
        }),
        (Min, _) => choose(less(a, &operands[1].value, gates), a, &operands[1].value, gates),
        (Max, _) => choose(less(a, &operands[1].value, gates), &operands[1].value, a, gates),
        (Count, _) => operands
            .iter()
            .try_fold(Integer::constant(0), |sum, term| {
                Some(sum.plus(&Integer::of_bits(&[term.value.boolean()?], false), gates))
            })
            .map(Value::from),
        (ToInt, Value::Boolean(bit)) => Some(Integer::of_bits(&[*bit], false).into()),
        (ToInt, Value::Word(word)) => Some(Integer::of_bits(&word.bits, word.signed).into()),
        (ToInt, _) => a.integer().cloned().map(Value::from),
        (Bool, Value::Boolean(bit)) => Some(Value::Boolean(*bit)),
        (Bool, Value::Word(Word { signed: false, bits })) if bits.len() == 1 => {
            Some(Value::Boolean(bits[0]))
        }
        (Bool, _) => a.integer().map(|n| Value::Boolean(!n.equal(&Integer::constant(0), gates))),
        (Word1, Value::Boolean(bit)) => word(false, vec![*bit]),
        (Signed, Value::Word(Word { signed: false, bits })) => word(true, bits.clone()),
        (Unsigned, Value::Word(Word { signed: true, bits })) => word(false, bits.clone()),
        (Extend, Value::Word(Word { signed, bits })) => {
            word(*signed, resized(bits, width(bits.len())?, *signed))
        }
        (Resize, Value::Word(Word { signed, bits })) => {
            // A signed word keeps its sign even when it shrinks.
            let mut new = resized(bits, width(0)? - usize::from(*signed), *signed);
            new.extend(signed.then(|| sign(bits)));
            word(*signed, new)
        }
        (SizeOf, Value::Word(word)) => Some(Integer::constant(word.bits.len() as i64).into()),
        (UnsignedConstant | SignedConstant, _) => {
            let number =
                operands[0].wide_constant().ok_or(format!("`{name}` needs a constant integer"))?;
            let (signed, bits) =
                (function == SignedConstant, arithmetic::constant(number, width(0)?));
            if arithmetic::number(&bits, signed) != Some(number) {
                return Err(format!("{number} does not fit a word of {} bits", bits.len()));
            }
            word(signed, bits)
        }
        _ => None,
    })
}
