//! Well-typed random SMV expressions.

use super::tree::{Binary, Expression, Function, Reference};
use super::types::{Domain, Sort, Value, Word};
use crate::Random;

const CONNECTIVES: [Binary; 9] = {
    use Binary::*;
    [And, And, Or, Or, Xor, Xnor, Implies, Implies, Iff]
};

const ORDERS: [Binary; 4] = [Binary::Less, Binary::AtMost, Binary::Greater, Binary::AtLeast];

/// The widths around those of machine integers, at which a cast may wrap.
const WIDE: [u32; 6] = [31, 32, 32, 33, 63, 64];

/// Something that an expression may read.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub path: String,
    /// The indexes that are fixed already.
    pub indexes: Vec<i128>,
    /// The bounds of the dimensions that are left, from the outermost on.
    pub bounds: Vec<(i128, i128)>,
    pub sort: Sort,
    /// Whether this is the value after a step.
    pub is_next: bool,
}

impl Name {
    pub fn scalar(path: impl Into<String>, sort: Sort) -> Name {
        Name { path: path.into(), indexes: Vec::new(), bounds: Vec::new(), sort, is_next: false }
    }

    /// The same name, as seen from outside an instance.
    pub fn inside(&self, instance: &str) -> Name {
        Name { path: format!("{instance}.{}", self.path), ..self.clone() }
    }

    /// The same names, with the elements of each array in its place.
    pub fn elements(names: &[Name]) -> Vec<Name> {
        let flatten = |name: &Name| match name.bounds.split_first() {
            None => vec![name.clone()],
            Some((&(low, high), rest)) => {
                let at = |index| Name {
                    indexes: [&name.indexes[..], &[index]].concat(),
                    bounds: rest.into(),
                    ..name.clone()
                };
                Name::elements(&(low..=high).map(at).collect::<Vec<_>>())
            }
        };
        names.iter().flat_map(flatten).collect()
    }

    /// The name with its fixed indexes.
    pub fn reference(&self) -> Reference {
        let indexes = self.indexes.iter().copied().map(Expression::integer).collect();
        Reference { path: self.path.clone(), indexes }
    }
}

/// Makes expressions over some names.
pub(crate) struct Expressions<'a> {
    pub random: &'a mut Random,
    pub names: &'a [Name],
    /// Whether words of about 32 and 64 bits occur, whose integers NuSMV cannot hold.
    pub wide: bool,
}

impl Expressions<'_> {
    pub fn of(&mut self, sort: Sort, depth: usize) -> Expression {
        let body = match sort {
            _ if depth == 0 => return self.leaf(sort).sorted(sort),
            _ if self.random.chance(0.1) => self.conditional(sort, depth),
            Sort::Boolean | Sort::Temporal => self.boolean(depth),
            Sort::Integer => self.integer(depth),
            Sort::Word(word) if self.random.chance(0.3) => self.cast(word, depth),
            Sort::Word(word) => self.word(word, depth),
            Sort::Symbol | Sort::Mixed => self.leaf(sort),
        };
        // Without its own parentheses, an expression tests precedence and associativity.
        let body = if self.random.chance(0.5) { Expression::Group(Box::new(body)) } else { body };
        body.sorted(sort)
    }

    /// The right side of an assignment. It may be a set, and is nearly always within the domain.
    pub fn value(&mut self, domain: Domain, depth: usize) -> Expression {
        let values = domain.values();
        let [a, b] = [(); 2].map(|()| Expression::constant(*self.random.pick(&values)));
        let body = match (self.random.below(10), domain) {
            (0..3, _) if depth > 0 => {
                let count = self.random.between(1, 3);
                let branch = |_| (self.of(Sort::Boolean, depth), self.value(domain, depth - 1));
                let branches = (0..count).map(branch).collect();
                Expression::Case(branches, Box::new(self.value(domain, depth - 1)))
            }
            // SMV has no sets of words.
            (3 | 4, Domain::Word(_)) => self.of(domain.sort(), depth),
            (3, _) => Expression::Set(vec![a, b]),
            (4, _) if depth > 0 => self.value(domain, 0).binary(Binary::Union, a),
            (4, Domain::Range(low, high)) => Expression::Range(low, high.min(low + 1)),
            (5, _) => a,
            (_, Domain::Boolean | Domain::Word(_)) => self.of(domain.sort(), depth),
            // Now and then a value is left unguarded, to compare what two readers reject.
            _ if self.random.chance(0.004) => self.of(domain.sort(), depth),
            (_, Domain::Range(low, high)) => self.within(low, high, depth),
            _ => {
                let value = self.of(domain.sort(), depth);
                let all = Expression::Set(values.into_iter().map(Expression::constant).collect());
                Expression::Choice(Box::new([value.clone().binary(Binary::In, all), value, a]))
            }
        };
        body.sorted(domain.sort())
    }

    /// An operand of any smaller depth.
    fn lower(&mut self, sort: Sort, depth: usize) -> Expression {
        let depth = self.random.below(depth);
        self.of(sort, depth)
    }

    /// Two or three operands, with operators between them that group either way.
    fn chain(&mut self, operators: &[Binary], sort: Sort, depth: usize) -> Expression {
        let [a, b] = [(); 2].map(|()| self.lower(sort, depth));
        let [inner, outer] = [(); 2].map(|()| *self.random.pick(operators));
        match self.random.below(5) {
            0 => a.binary(inner, b).binary(outer, self.lower(sort, depth)),
            1 => self.lower(sort, depth).binary(outer, a.binary(inner, b)),
            _ => a.binary(inner, b),
        }
    }

    fn compare(&mut self, operators: &[Binary], sort: Sort, depth: usize) -> Expression {
        let [a, b] = [(); 2].map(|()| self.lower(sort, depth));
        a.binary(*self.random.pick(operators), b)
    }

    fn conditional(&mut self, sort: Sort, depth: usize) -> Expression {
        let [first, second] = [(); 2].map(|()| self.lower(Sort::Boolean, depth));
        let [a, b, c] = [(); 3].map(|()| self.lower(sort, depth));
        match self.random.chance(0.5) {
            true => Expression::Choice(Box::new([first, a, b])),
            false => Expression::Case(vec![(first, a), (second, b)], Box::new(c)),
        }
    }

    fn boolean(&mut self, depth: usize) -> Expression {
        // Mostly sorts that some name has, since two constants compare to a constant.
        let any = match self.names.is_empty() || self.random.chance(0.1) {
            true => Sort::any(self.random),
            false => self.random.pick(self.names).sort,
        };
        if self.wide && self.random.chance(0.06) {
            return self.about_wide_words(depth);
        }
        match (self.random.below(16), self.some_word()) {
            (0, _) => Expression::Not(Box::new(self.lower(Sort::Boolean, depth))),
            (1..6, _) => self.chain(&CONNECTIVES, Sort::Boolean, depth),
            (6..9, _) => self.compare(&[Binary::Equal, Binary::Equal, Binary::Unequal], any, depth),
            // SMV has no sets of words.
            (9, _) if !matches!(any, Sort::Word(_)) => {
                let members = vec![self.lower(any, depth), self.constant(any)];
                let set = match (any, self.random.chance(0.5)) {
                    (Sort::Integer, true) => Expression::Range(-1, 2),
                    (_, true) => members[0].clone().binary(Binary::Union, members[1].clone()),
                    (_, false) => Expression::Set(members),
                };
                self.lower(any, depth).binary(Binary::In, set)
            }
            (10, _) => Expression::Call(Function::Bool, vec![self.lower(Sort::Integer, depth)]),
            (11, Some(word)) => self.compare(&ORDERS, word, depth),
            (12, Some(word)) => {
                let bit = Expression::Select(Box::new(self.of(word, 0)), 0, 0);
                Expression::Call(Function::Bool, vec![bit])
            }
            (13, _) => {
                let order = self.compare(&ORDERS, Sort::Integer, depth);
                order.binary(Binary::Equal, self.lower(Sort::Boolean, depth))
            }
            _ => self.compare(&ORDERS, Sort::Integer, depth),
        }
    }

    /// A comparison of wide words, or of the integers that they stand for. Products and quotients
    /// of that width would only make the diagrams large.
    fn about_wide_words(&mut self, depth: usize) -> Expression {
        let word = Word { signed: self.random.chance(0.4), width: *self.random.pick(&WIDE) };
        let [a, b] = [(); 2].map(|()| {
            let narrow = self.lower(Sort::Word(Word { width: 3, ..word }), depth);
            let width = Expression::integer(word.width.into());
            let operator = *self.random.pick(&[Binary::Plus, Binary::Minus, Binary::Xor]);
            let widened = Expression::Call(Function::Resize, vec![narrow, width]);
            let value = self.constant(Sort::Word(word)).binary(operator, widened);
            let shift = Expression::integer(self.random.between(0, word.width as usize) as i128);
            match self.random.below(6) {
                0 => value.binary(Binary::ShiftLeft, shift),
                1 => value.binary(Binary::ShiftRight, shift),
                _ => value,
            }
        });
        let order = *self.random.pick(&ORDERS);
        let to_integer = |word| Expression::Call(Function::ToInt, vec![word]);
        match self.random.below(4) {
            0 => a.binary(order, b),
            1 => to_integer(a).binary(order, self.lower(Sort::Integer, depth)),
            2 => to_integer(a).binary(order, to_integer(b)),
            _ => {
                let operator = *self.random.pick(&[Binary::Plus, Binary::Minus]);
                to_integer(a).binary(operator, to_integer(b)).binary(order, Expression::integer(0))
            }
        }
    }

    fn integer(&mut self, depth: usize) -> Expression {
        use Binary::{Divide, Minus, Modulo, Plus, Times};
        let mut call = |function, sort, count| {
            Expression::Call(function, (0..count).map(|_| self.lower(sort, depth)).collect())
        };
        let calls = [
            call(Function::Abs, Sort::Integer, 1),
            call(Function::Min, Sort::Integer, 2),
            call(Function::Max, Sort::Integer, 2),
            call(Function::ToInt, Sort::Boolean, 1),
            call(Function::Count, Sort::Boolean, 3),
        ];
        match (self.random.below(15), self.some_word()) {
            (choice @ 0..5, _) => calls[choice].clone(),
            (5, Some(word)) => Expression::Call(Function::ToInt, vec![self.of(word, 0)]),
            (6, _) => Expression::Minus(Box::new(self.lower(Sort::Integer, depth))),
            (7..10, _) => {
                let (dividend, divisor) = (self.lower(Sort::Integer, depth), self.divisor());
                let result = dividend.binary(*self.random.pick(&[Divide, Modulo]), divisor);
                match self.random.chance(0.3) {
                    true => self.lower(Sort::Integer, depth).binary(Plus, result),
                    false => result,
                }
            }
            _ => self.chain(&[Plus, Plus, Minus, Times], Sort::Integer, depth),
        }
    }

    fn word(&mut self, word: Word, depth: usize) -> Expression {
        use Binary::*;
        let sort = Sort::Word(word);
        match self.random.below(12) {
            0 => Expression::Minus(Box::new(self.lower(sort, depth))),
            1 => Expression::Not(Box::new(self.lower(sort, depth))),
            2 | 3 => {
                let odd = self.of(sort, 0).binary(Or, Expression::constant(word.wrapping(1)));
                self.lower(sort, depth).binary(*self.random.pick(&[Divide, Modulo]), odd)
            }
            4 | 5 => {
                let amount = match self.random.below(4) {
                    0 => Expression::Call(Function::Word1, vec![self.of(Sort::Boolean, 0)]),
                    1 => self.within(0, word.width.into(), 0),
                    _ => Expression::integer(self.random.between(0, word.width as usize) as i128),
                };
                self.lower(sort, depth).binary(*self.random.pick(&[ShiftLeft, ShiftRight]), amount)
            }
            _ => self.chain(&[Plus, Plus, Minus, Times, And, Or, Xor, Xnor, Implies], sort, depth),
        }
    }

    /// A word that is made from something of another type.
    fn cast(&mut self, word @ Word { signed, width }: Word, depth: usize) -> Expression {
        let mut of = |signed, width| self.of(Sort::Word(Word { signed, width }), depth - 1);
        let (wider, narrower, other) =
            (of(signed, width + 1), of(signed, width.max(2) - 1), of(!signed, width));
        let number = |number: u32| Expression::integer(number.into());
        let with_sign = |unsigned| match word.signed {
            true => Expression::Call(Function::Signed, vec![unsigned]),
            false => unsigned,
        };
        match self.random.below(7) {
            0 => Expression::Call(Function::Resize, vec![wider, number(width)]),
            1 => Expression::Call(Function::Resize, vec![narrower, number(width)]),
            2 => with_sign(Expression::Select(Box::new(wider), width, 1)),
            3 if width > 1 => Expression::Call(Function::Extend, vec![narrower, number(1)]),
            4 if width > 1 => {
                let bit =
                    Expression::Call(Function::Word1, vec![self.of(Sort::Boolean, depth - 1)]);
                with_sign(narrower.binary(Binary::Concatenate, bit))
            }
            5 if width > 1 => {
                let function = if signed { Function::SwConst } else { Function::UwConst };
                Expression::Call(function, vec![number(1), number(width)])
            }
            _ => {
                let function = if signed { Function::Signed } else { Function::Unsigned };
                Expression::Call(function, vec![other])
            }
        }
    }

    /// An integer that is never zero. NuSMV 2.6 can see a division by zero in `abs(x) + 1`.
    fn divisor(&mut self) -> Expression {
        if self.random.chance(0.7) {
            return Expression::integer(*self.random.pick(&[2, 3, -2]));
        }
        let even = Expression::integer(2).binary(Binary::Times, self.of(Sort::Integer, 0));
        even.binary(Binary::Plus, Expression::integer(1))
    }

    fn within(&mut self, low: i128, high: i128, depth: usize) -> Expression {
        use Binary::{Modulo, Plus};
        let (any, number) = (self.of(Sort::Integer, depth), Expression::integer);
        let size = || number(high - low + 1);
        let offset = match self.random.below(3) {
            0 => {
                let capped = Expression::Call(Function::Min, vec![number(high), any]);
                return Expression::Call(Function::Max, vec![number(low), capped]);
            }
            1 => Expression::Call(Function::Abs, vec![any]),
            _ => any.binary(Modulo, size()).binary(Plus, size()),
        };
        offset.binary(Modulo, size()).binary(Plus, number(low))
    }

    fn some_word(&self) -> Option<Sort> {
        self.names.iter().map(|name| name.sort).find(|sort| matches!(sort, Sort::Word(_)))
    }

    fn constant(&mut self, sort: Sort) -> Expression {
        let value: Value = sort.constant(self.random);
        Expression::Constant(value, value.any_text(self.random))
    }

    fn leaf(&mut self, sort: Sort) -> Expression {
        let names: Vec<&Name> = self.names.iter().filter(|name| name.sort == sort).collect();
        if names.is_empty() && sort == Sort::Boolean && !self.names.is_empty() {
            // A constant condition would cut most of the program off.
            let sort = self.random.pick(self.names).sort;
            return self.leaf(sort).binary(Binary::Equal, self.constant(sort));
        }
        if names.is_empty() || self.random.chance(if sort == Sort::Boolean { 0.04 } else { 0.3 }) {
            let constant = self.constant(sort);
            if sort != Sort::Mixed {
                return constant;
            }
            // A symbol alone does not compare with an integer, but a choice between the two does.
            let is_symbol = matches!(constant, Expression::Constant(Value::Symbol(_), _));
            let other = if is_symbol { Value::Integer(0) } else { Value::Symbol("idle") };
            let [always, other] = [Value::Boolean(true), other].map(Expression::constant);
            return Expression::Choice(Box::new([always, constant, other]));
        }
        let name = *self.random.pick(&names);
        let mut reference = name.reference();
        for &(low, high) in &name.bounds {
            reference.indexes.push(match self.random.chance(0.4) {
                // Indexes within indexes take NuSMV exponential time.
                true => {
                    let names = &Name::elements(self.names);
                    Expressions { random: self.random, names, wide: false }.within(low, high, 0)
                }
                false => {
                    Expression::integer(low + self.random.between(0, (high - low) as usize) as i128)
                }
            });
        }
        let value = Expression::Name(reference);
        if name.is_next { Expression::Next(Box::new(value)) } else { value }
    }
}
