//! Random expressions over wide operands, against plain arithmetic in `i128`.

use std::collections::HashSet;

use certl_logic::Logic;
use certl_model::circuit::Wire;
use quickcheck::{Arbitrary, Gen};

use crate::read;

/// The type of a word.
#[derive(Clone, Copy, PartialEq)]
struct Word {
    signed: bool,
    width: u32,
}

impl Word {
    /// The value of the word that has the low bits of `number`.
    fn wrap(self, number: i128) -> i128 {
        let low = number & ((1 << self.width) - 1);
        if self.signed && low >> (self.width - 1) == 1 { low - (1 << self.width) } else { low }
    }

    fn constant(self, value: i128) -> String {
        let bits = Word { signed: false, ..self }.wrap(value);
        format!("0{}h{}_{bits:x}", if self.signed { 's' } else { 'u' }, self.width)
    }
}

/// Makes expressions together with their values. Each operand is a variable with a chosen value,
/// so that the gates are tested and not only the folding of constants.
struct Maker {
    random: Gen,
    declarations: String,
    /// The code of each variable.
    codes: Vec<i128>,
}

impl Maker {
    fn below(&mut self, limit: u32) -> u32 {
        u32::arbitrary(&mut self.random).wrapping_mul(2_654_435_761).rotate_right(13) % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    /// A number from `low` to `high`, often at or next to an end or zero.
    fn between(&mut self, low: i128, high: i128) -> i128 {
        let noise = (0..4).fold(0, |all, _| all << 20 | i128::from(self.below(1 << 20)));
        let anywhere = low + noise % (high - low + 1);
        self.pick(&[low, low + 1, high - 1, high, -1, 0, 1, anywhere, anywhere]).clamp(low, high)
    }

    fn variable(&mut self, kind: &str, code: i128) -> String {
        let name = format!("v{}", self.codes.len());
        self.declarations += &format!("VAR {name} : {kind};\n");
        self.codes.push(code);
        name
    }

    fn word_type(&mut self) -> Word {
        Word { signed: self.below(2) == 0, width: self.pick(&[1, 2, 7, 31, 32, 33, 63, 64]) }
    }

    /// An integer expression and its value, or `None` if that is undefined or beyond `i128`.
    fn integer(&mut self, depth: u32) -> Option<(String, i128)> {
        if depth == 0 {
            let ends = [-2_147_483_647, -65_536, -3, 0, 1, 5, 65_536, 2_147_483_647];
            let [one, other] = [self.pick(&ends), self.pick(&ends)];
            let (low, high) = (one.min(other), one.max(other));
            let value = self.between(low, high);
            return Some((self.variable(&format!("{low}..{high}"), value - low), value));
        }
        if self.below(4) == 0 {
            let kind = self.word_type();
            let (word, value) = self.word(kind, depth - 1)?;
            return Some((format!("toint({word})"), value));
        }
        let (a, x) = self.integer(depth - 1)?;
        let (b, y) = self.integer(depth - 1)?;
        Some(match self.below(10) {
            0 => (format!("({a} + {b})"), x.checked_add(y)?),
            1 => (format!("({a} - {b})"), x.checked_sub(y)?),
            2 => (format!("({a} * {b})"), x.checked_mul(y)?),
            3 => (format!("({b} = 0 ? 0 : {a} / {b})"), x.checked_div(y).unwrap_or(0)),
            4 => (format!("({b} = 0 ? 0 : {a} mod {b})"), x.checked_rem(y).unwrap_or(0)),
            5 => (format!("(-{a})"), -x),
            6 => (format!("abs({a})"), x.abs()),
            7 => (format!("min({a}, {b})"), x.min(y)),
            8 => (format!("max({a}, {b})"), x.max(y)),
            _ => {
                let count = [x < y, x >= y, x == y, x != 0].map(i128::from).iter().sum();
                (format!("count({a} < {b}, {a} >= {b}, {a} = {b}, bool({a}))"), count)
            }
        })
    }

    fn word(&mut self, kind: Word, depth: u32) -> Option<(String, i128)> {
        let Word { signed, width } = kind;
        let plain = Word { signed: false, width };
        if depth == 0 {
            let least = if signed { -(1 << (width - 1)) } else { 0 };
            let value = self.between(least, least + (1 << width) - 1);
            let name = format!("{} word[{width}]", if signed { "signed" } else { "unsigned" });
            return Some((self.variable(&name, plain.wrap(value)), value));
        }
        let (a, x) = self.word(kind, depth - 1)?;
        let (b, y) = self.word(kind, depth - 1)?;
        let zero = kind.constant(0);
        let (text, value) = match self.below(13) {
            0 => (format!("({a} + {b})"), x + y),
            1 => (format!("({a} - {b})"), x - y),
            2 => (format!("({a} * {b})"), x.wrapping_mul(y)),
            3 => (format!("({b} = {zero} ? {a} : {a} / {b})"), x.checked_div(y).unwrap_or(x)),
            4 => (format!("({b} = {zero} ? {a} : {a} mod {b})"), x.checked_rem(y).unwrap_or(x)),
            5 => (format!("(-{a} xor !{b})"), -x ^ !y),
            6 => (
                format!("({a} <= {b} ? {a} & {b} : {a} | {b})"),
                if x <= y { x & y } else { x | y },
            ),
            7 => (format!("max({a}, {b})"), x.max(y)),
            8 | 9 => {
                let by = self.between(0, width.into());
                let amount = self.variable(&format!("0..{width}"), by);
                match self.below(2) {
                    0 => (format!("({a} << {amount})"), x << by),
                    _ => (format!("({a} >> {amount})"), x >> by),
                }
            }
            10 => {
                let (other, value) = self.word(Word { signed: !signed, width }, depth - 1)?;
                (format!("{}({other})", if signed { "signed" } else { "unsigned" }), value)
            }
            11 => {
                let from = Word { signed, ..self.word_type() };
                let (other, value) = self.word(from, depth - 1)?;
                // A signed word that shrinks keeps its sign, and its low bits below that.
                let magnitude = value & ((1 << (width - 1)) - 1);
                let shrunk = magnitude - if value < 0 { 1 << (width - 1) } else { 0 };
                match from.width <= width {
                    true => (format!("extend({other}, {})", width - from.width), value),
                    false => {
                        (format!("resize({other}, {width})"), if signed { shrunk } else { value })
                    }
                }
            }
            _ if width == 1 => (a, x),
            _ => {
                let cut = 1 + self.below(width - 1);
                let halves = format!("({a}[{}:0] :: {b}[{}:{cut}])", cut - 1, width - 1);
                let value = x << (width - cut) | plain.wrap(y) >> cut;
                (if signed { format!("signed{halves}") } else { halves }, value)
            }
        };
        Some((text, kind.wrap(value)))
    }

    /// The value of a condition for the chosen values, or why it is refused.
    fn holds(&self, condition: &str) -> Result<bool, String> {
        let mut model = read(&self.declarations)?;
        let formula = model.formula(condition, Logic::Ctl).map_err(|error| error.message)?;
        let circuit = model.circuit().unwrap();
        let mut set = HashSet::new();
        for (variable, code) in circuit.variables().iter().zip(&self.codes) {
            let ones = variable.bits.clone().zip(0..).filter(|(_, place)| code >> place & 1 == 1);
            set.extend(ones.map(|(bit, _)| Wire::Now(bit)));
        }
        let atom = circuit.atom(formula.atoms().next().unwrap()).unwrap();
        Ok(atom.value(&circuit.gates().evaluate(|wire| set.contains(&wire))))
    }
}

fn maker(seed: u64) -> Maker {
    let random = Gen::from_size_and_seed(100, seed);
    Maker { random, declarations: String::new(), codes: Vec::new() }
}

/// Any integer, as an expression whose literals have at most 30 bits.
fn literal(number: i128) -> String {
    match number.abs() < 1 << 30 {
        true => format!("({number})"),
        false => format!("({} * 1073741824 + {})", literal(number >> 30), number & ((1 << 30) - 1)),
    }
}

#[test]
fn an_integer_is_exact_or_refused() {
    let mut exact = 0;
    for seed in 0..240 {
        let mut maker = maker(seed);
        let Some((text, value)) = maker.integer(1 + seed as u32 % 2) else { continue };
        match maker.holds(&format!("{text} = {}", literal(value))) {
            Ok(holds) => {
                assert!(holds, "{text} is {value}\n{}{:?}", maker.declarations, maker.codes)
            }
            Err(why) => {
                assert!(why.contains("more than 120 bits"), "{text}: {why}");
                continue;
            }
        }
        assert_eq!(maker.holds(&format!("{text} < {}", literal(value))), Ok(false), "{text}");
        exact += 1;
    }
    assert!(exact > 210, "{exact}");
}

#[test]
fn a_word_has_the_low_bits_of_the_exact_result() {
    for seed in 0..240 {
        let mut maker = maker(seed);
        let kind = maker.word_type();
        let (text, value) = maker.word(kind, 1 + seed as u32 % 2).unwrap();
        let holds = maker.holds(&format!("{text} = {}", kind.constant(value)));
        assert_eq!(holds, Ok(true), "{text} is {value}\n{}{:?}", maker.declarations, maker.codes);
    }
}

#[test]
fn a_wide_number_does_not_wrap_into_range() {
    let declared = "VAR w : word[33]; a : array 0..1 of boolean; b : word[4];";
    let low_is_zero = "w[31:0] = 0ud32_0";
    for (text, cause) in [
        (format!("INIT {low_is_zero} -> a[w]"), "the index 4294967296 is outside"),
        (format!("INIT {low_is_zero} -> b << toint(w) = b"), "beyond the word's width"),
        (format!("INIT {low_is_zero} -> b << toint(w) * toint(w) = b"), "beyond the word's width"),
        ("VAR x : 0..1; ASSIGN x := 65536 * 65536;".to_owned(), "cannot assign 4294967296"),
        ("VAR x : 0..65536 * 65536;".to_owned(), "32 bits"),
        ("INIT uwconst(65536 * 65536, 4) = b".to_owned(), "does not fit"),
        ("INIT toint(w) * toint(w) * toint(w) * toint(w) > 0".to_owned(), "more than 120 bits"),
    ] {
        let error = read(&format!("{declared} {text}")).err().unwrap_or_default();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
