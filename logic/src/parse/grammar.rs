//! Decides which operands each operator takes.
//!
//! The precedence is NuSMV's, with three exceptions that the notations of others imply:
//!
//! - Right under a quantifier, a lone until between state formulas binds loosest: `E[p & q U r]`.
//! - In PRISM's square brackets, a path operator covers all that follows: `E [ F p & q ]`.
//! - In textbooks, a quantifier takes the until after it with no brackets: `∃p U q`.

use super::apply::{Operand, Operands};
use super::error::ParseError;
use super::tokens::{Cursor, Infix, Prefix, Variant};
use super::vocabulary::{Logic, Vocabulary};
use super::words;
use crate::{Binary, Formula};

/// The deepest nesting of brackets in a formula.
pub const MAX_NESTING: usize = 1000;

type Parsed<T> = Result<T, ParseError>;

/// Reads the whole of a text.
pub fn formula(text: &str, logic: Logic, atoms: &mut dyn Vocabulary) -> Parsed<Formula> {
    let mut parser = Parser {
        cursor: Cursor { text, at: 0 },
        atoms,
        operands: Operands::new(logic),
        depth: 0,
        expects_paths: false,
    };
    let root = parser.sequence(Place::Plain)?;
    parser.cursor.eat(";");
    if !parser.cursor.rest().is_empty() {
        return Err(parser.cursor.unexpected("an operator or the end of the formula"));
    }
    parser.operands.finish(root)
}

/// Where a sequence of operands and infix operators stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Plain,
    /// In `E( .. )` or `A( .. )`.
    QuantifiedRound,
    /// In `E[ .. ]` or `A[ .. ]`.
    QuantifiedSquare,
}

/// What stands between two infix operators.
struct Term {
    /// The path operators that it starts with. How far they reach is not settled yet.
    leading: Vec<Prefix>,
    /// What follows them.
    rest: Operand,
    /// Whether `rest` has a path operator that is neither quantified nor in brackets.
    is_loose: bool,
    /// The place of a quantifier in front of a state formula, where it has no effect.
    idle_quantifier: Option<usize>,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    atoms: &'a mut dyn Vocabulary,
    operands: Operands,
    depth: usize,
    /// Whether this is in the scope of a lone `A` or `E`, where an until needs no quantifier.
    expects_paths: bool,
}

/// How tightly an infix operator binds.
fn precedence(op: Binary) -> u8 {
    match op {
        Binary::Implies => 1,
        Binary::Iff => 2,
        Binary::Or | Binary::Xor => 3,
        Binary::And => 4,
        _ => 5,
    }
}

impl Parser<'_> {
    /// Terms with infix operators between them.
    fn sequence(&mut self, place: Place) -> Parsed<Operand> {
        let mut terms = vec![self.term()?];
        let mut infixes = Vec::new();
        while let Some(infix) = self.cursor.infix()? {
            infixes.push(infix);
            terms.push(self.term()?);
        }
        if !self.expects_paths {
            refuse_distant_until(&terms, &infixes)?;
        }
        let mut covering = Vec::new();
        if place == Place::QuantifiedSquare && covers_all(&terms, &infixes)? {
            covering = std::mem::take(&mut terms[0].leading);
        }
        let mut operands = Vec::new();
        for term in terms {
            operands.push(self.operands.prefixed(&term.leading, term.rest)?);
        }
        let is_until_loosest = place != Place::Plain
            && infixes.iter().filter(|infix| infix.op.is_path()).count() == 1
            && operands.iter().all(|operand| operand.bare.is_none());
        let whole = self.group(&operands, &infixes, is_until_loosest)?;
        self.operands.prefixed(&covering, whole)
    }

    /// Joins the operands by precedence, with no recursion, since real chains are very long.
    fn group(
        &mut self,
        operands: &[Operand],
        infixes: &[Infix],
        is_until_loosest: bool,
    ) -> Parsed<Operand> {
        let binding =
            |op: Binary| if is_until_loosest && op.is_path() { 0 } else { precedence(op) };
        // Of two equal operators the left one goes first, unless it is `->`.
        let goes_before = |left: Binary, right: Binary| match left {
            Binary::Implies => binding(left) > binding(right),
            _ => binding(left) >= binding(right),
        };
        let mut waiting: Vec<(Operand, Infix)> = Vec::new();
        let mut right = operands[0];
        for (&next, &operand) in infixes.iter().zip(&operands[1..]) {
            while let Some((left, infix)) = waiting.pop_if(|top| goes_before(top.1.op, next.op)) {
                right = self.operands.join(left, infix, right)?;
            }
            waiting.push((right, next));
            right = operand;
        }
        while let Some((left, infix)) = waiting.pop() {
            right = self.operands.join(left, infix, right)?;
        }
        Ok(right)
    }

    /// Prefix operators, then an atom, a constant or a bracket.
    fn term(&mut self) -> Parsed<Term> {
        let mut prefixes = Vec::new();
        let mut rest = self.prefixes_and_primary(&mut prefixes)?;
        let leading = prefixes.iter().take_while(|prefix| prefix.op.is_path()).count();
        let mut is_loose = false;
        let mut idle_quantifier = None;
        // The outermost lone letter, which makes all that is in its scope a path formula.
        let outermost = prefixes.iter().position(is_lone_quantifier).unwrap_or(usize::MAX);
        for (index, prefix) in prefixes.iter().enumerate().skip(leading).rev() {
            let in_path = self.expects_paths || outermost < index;
            if prefix.is_quantifier() && rest.bare.is_none() && !(prefix.is_lone_letter && in_path)
            {
                match self.until_after(rest)? {
                    Some(until) => rest = until,
                    None => idle_quantifier = Some(prefix.at),
                }
            }
            rest = self.operands.prefixed(&[*prefix], rest)?;
            is_loose = rest.bare.is_some() && (is_loose || prefix.op.is_path());
        }
        prefixes.truncate(leading);
        Ok(Term { leading: prefixes, rest, is_loose, idle_quantifier })
    }

    /// Reads the `U q` of `∃p U q`, if an until comes next.
    fn until_after(&mut self, hold: Operand) -> Parsed<Option<Operand>> {
        let mut ahead = self.cursor;
        let Some(until) = ahead.infix()?.filter(Infix::is_until) else { return Ok(None) };
        self.cursor = ahead;
        let goal = self.nested(Self::term)?;
        let goal = self.operands.prefixed(&goal.leading, goal.rest)?;
        self.operands.join(hold, until, goal).map(Some)
    }

    /// Adds the prefix operators that come next to the list, and reads what they stand before.
    fn prefixes_and_primary(&mut self, prefixes: &mut Vec<Prefix>) -> Parsed<Operand> {
        loop {
            let letters = self.cursor.prefix_word(self.atoms)?;
            if !letters.is_empty() {
                prefixes.extend(letters);
                continue;
            }
            if let Some(call) = self.call()? {
                return Ok(call);
            }
            let fault = match self.atoms.condition(self.cursor.rest()) {
                Ok((condition, length)) => return Ok(self.leaf(&condition, length)),
                Err(fault) => fault.shifted(self.cursor.at),
            };
            match self.cursor.prefix_symbol()? {
                Some(prefix) => prefixes.push(prefix),
                None => return self.constant_or_bracket(prefixes, fault),
            }
        }
    }

    /// `fault` is why no atom starts here.
    fn constant_or_bracket(&mut self, prefixes: &[Prefix], fault: ParseError) -> Parsed<Operand> {
        let rest = self.cursor.rest();
        if let Some((value, length)) = words::leading_constant(rest) {
            return Ok(self.leaf(&Formula::constant(value), length));
        }
        let is_quantified = prefixes.last().is_some_and(Prefix::is_quantifier);
        let (closing, place) = match rest.chars().next() {
            Some('(') => (")", if is_quantified { Place::QuantifiedRound } else { Place::Plain }),
            Some('[') => ("]", if is_quantified { Place::QuantifiedSquare } else { Place::Plain }),
            Some('"' | '“' | '„' | '”') => return Err(fault),
            _ if words::word(rest).is_empty() && fault.offset == self.cursor.at => {
                return Err(self.cursor.unexpected("a formula"));
            }
            _ => return Err(fault),
        };
        self.cursor.at += 1;
        let outer = self.expects_paths;
        self.expects_paths |= prefixes.iter().any(is_lone_quantifier);
        let inner = self.nested(|parser| parser.sequence(place))?;
        self.expects_paths = outer;
        self.cursor.expect(closing)?;
        Ok(inner)
    }

    /// Reads `EU(a, b)` or its like, if that comes next.
    fn call(&mut self) -> Parsed<Option<Operand>> {
        let mut ahead = self.cursor;
        let word = words::word(ahead.rest());
        let at = ahead.at;
        let op = words::binary(word).filter(|op| op.parts().is_some());
        let Some(op) = op.filter(|_| ahead.eat(word) && ahead.eat("(")) else { return Ok(None) };
        self.cursor = ahead;
        let left = self.nested(|parser| parser.sequence(Place::Plain))?;
        self.cursor.expect(",")?;
        let right = self.nested(|parser| parser.sequence(Place::Plain))?;
        self.cursor.expect(")")?;
        self.operands.join(left, Infix { op, variant: Variant::Plain, at }, right).map(Some)
    }

    fn leaf(&mut self, formula: &Formula, length: usize) -> Operand {
        self.cursor.at += length;
        self.operands.leaf(formula)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            let message = format!("brackets nest more than {MAX_NESTING} deep");
            return Err(ParseError::new(self.cursor.at, message));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }
}

fn is_lone_quantifier(prefix: &Prefix) -> bool {
    prefix.is_quantifier() && prefix.is_lone_letter
}

/// In `∃p & q U r`, the quantifier is meant for an until that it does not reach.
fn refuse_distant_until(terms: &[Term], infixes: &[Infix]) -> Parsed<()> {
    let last_until = infixes.iter().rposition(Infix::is_until);
    let before = &terms[..last_until.map_or(0, |last| last + 1)];
    match before.iter().find_map(|term| term.idle_quantifier) {
        Some(at) => Err(ParseError::new(
            at,
            "it is not clear what this quantifier covers; add parentheses, as in `E((p & q) U r)`",
        )),
        None => Ok(()),
    }
}

/// Whether the path operators at the start of square brackets cover all that is in them.
///
/// PRISM lets path operators stand only at the start of the brackets and after one until, and they
/// bind looser than connectives. Where the text is no PRISM, or both ways agree, ours stands.
fn covers_all(terms: &[Term], infixes: &[Infix]) -> Parsed<bool> {
    let mut untils = (0..infixes.len()).filter(|&at| infixes[at].op.is_path());
    let until = untils.next();
    let (left, right) = terms.split_at(until.map_or(terms.len(), |at| at + 1));
    let is_prism_side = |side: &[Term]| side.iter().skip(1).all(|term| term.leading.is_empty());
    let is_prism = untils.next().is_none()
        && is_prism_side(left)
        && is_prism_side(right)
        && !terms.iter().any(|term| term.is_loose);
    let has_connective = left.len() > 1 || right.len() > 1;
    let has_leading = terms.iter().any(|term| !term.leading.is_empty());
    let has_inner_path = terms.iter().any(|term| term.rest.bare.is_some());
    let differs = has_connective && (has_leading || (until.is_some() && has_inner_path));
    if !is_prism || !differs {
        return Ok(false);
    }
    if until.is_none() && !has_inner_path {
        return Ok(true);
    }
    let connective = infixes.iter().find(|infix| !infix.op.is_path());
    Err(ParseError::new(
        connective.map_or(0, |infix| infix.at),
        "in PRISM this binds tighter than the temporal operators beside it, and in NuSMV looser; \
         add parentheses",
    ))
}
