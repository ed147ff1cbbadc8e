//! Expressions that choose a part: `case`, an element of an array, and bits of a word.

use std::sync::Arc;

use certl_logic::ParseError;

use super::calculator::Calculator;
use super::functions::integer_of;
use super::integer::Integer;
use super::scalar::Branch;
use super::term::{Term, mismatch};
use super::value::{Value, Word};
use crate::circuit::Literal;
use crate::smv::limits::{Parsed, refuse};

impl Calculator {
    /// The result beside the first condition that holds. Each condition comes with its place.
    pub fn case(&mut self, branches: &[(usize, Term, Term)], at: usize) -> Parsed<Term> {
        let mut none_so_far = Literal::TRUE;
        let mut fault = None;
        let mut choices = Vec::new();
        for (place, test, result) in branches {
            let condition = test.condition(*place)?;
            let chosen = self.gates().and(none_so_far, condition);
            let in_test = self.guarded(none_so_far, test.fault);
            let in_result = self.guarded(chosen, result.fault);
            fault = self.either(fault, in_test);
            fault = self.either(fault, in_result);
            choices.push(Branch { condition, chosen, value: &result.value });
            none_so_far = self.gates().and(none_so_far, !condition);
        }
        let gap =
            self.site(none_so_far, at, "the conditions of this `case` are not exhaustive", None);
        let value = self.merge(&choices, at)?;
        let operands = branches.iter().flat_map(|(_, test, result)| [test, result]);
        Ok(Term::of(value, self.either(fault, gap), operands))
    }

    /// `[a, b]`, whose elements must agree in type as the branches of a `case` do.
    pub fn array(&mut self, elements: &[Term], at: usize) -> Parsed<Term> {
        let values: Vec<Arc<Value>> = elements.iter().map(|term| term.value.clone()).collect();
        let never: Vec<_> = values.iter().map(|v| Branch::exclusive(Literal::FALSE, v)).collect();
        Value::merge(&never, self.gates()).ok_or_else(|| mismatch("[..]", elements, at))?;
        Ok(self.strictly(Value::Array(0, values), None, elements))
    }

    /// An element of an array, by an index that may depend on the state.
    pub fn element(&mut self, array: &Term, index: &Term, at: usize) -> Parsed<Term> {
        let Value::Array(low, elements) = &*array.value else {
            let kind = array.value.kind();
            return refuse(at, format!("type error: only an array has elements, not {kind}"));
        };
        let number = match (index.value.integer(), index.value.word()) {
            (Some(number), _) => number.clone(),
            (_, Some(word)) => integer_of(word, at)?,
            _ => {
                return refuse(
                    at,
                    format!("type error: an index cannot be {}", index.value.kind()),
                );
            }
        };
        let high = low + elements.len() as i64 - 1;
        let is_outside = !number.within(*low, high, self.gates());
        let mut branches = Vec::new();
        for (element, position) in elements.iter().zip(*low..) {
            let is_it = number.equal(&Integer::constant(position), self.gates());
            branches.push(Branch::exclusive(is_it, element));
        }
        // An element that is surely the one keeps its own type.
        if branches.iter().any(|branch| branch.condition == Literal::TRUE) {
            branches.retain(|branch| branch.condition == Literal::TRUE);
        }
        let value = self.merge(&branches, at)?;
        let message = format!("the index {{}} is outside the bounds {low}..{high}");
        let fault = self.site(is_outside, at, &message, Some(Arc::new(number.into())));
        Ok(self.strictly(value, fault, [array, index]))
    }

    /// `word[high:low]`.
    pub fn slice(&mut self, word: &Term, high: &Term, low: &Term, at: usize) -> Parsed<Term> {
        let whole = word.value.word().ok_or_else(|| mismatch("[:]", [word, high, low], at))?;
        let position = |term: &Term| usize::try_from(term.constant()?).ok();
        let ends = position(low).zip(position(high)).filter(|(low, high)| low <= high);
        let Some(bits) = ends.and_then(|(low, high)| whole.bits.get(low..=high)) else {
            return refuse(at, "a bit selection needs constants `[high:low]` within the word");
        };
        let value = Value::Word(Word { signed: false, bits: bits.to_vec() });
        Ok(self.strictly(value, None, [word, high, low]))
    }

    fn merge(&mut self, branches: &[Branch<Arc<Value>>], at: usize) -> Parsed<Value> {
        Value::merge(branches, self.gates()).ok_or_else(|| {
            let mut kinds: Vec<String> =
                branches.iter().map(|branch| branch.value.kind()).collect();
            kinds.sort();
            kinds.dedup();
            ParseError::new(at, format!("type error: the alternatives are {}", kinds.join(" and ")))
        })
    }
}
