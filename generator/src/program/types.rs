//! The types and values of generated variables and expressions.

use crate::Random;

/// The values of the symbolic enumerations, of which each takes the first few.
pub(super) const SYMBOLS: [&str; 4] = ["idle", "busy", "done-1", "off$"];

/// The values of the enumeration that mixes symbols and integers.
const MIXED: [Value; 3] = [Value::Symbol("idle"), Value::Integer(0), Value::Integer(2)];

/// The values of the enumeration of integers with gaps.
const SPARSE: [i128; 3] = [-2, 1, 5];

/// The type of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Word {
    pub signed: bool,
    pub width: u32,
}

impl Word {
    /// The word of this type that has the lowest bits of a number in two's complement.
    pub fn wrapping(self, number: i128) -> Value {
        let modulus = 1_i128 << self.width;
        let bits = number.rem_euclid(modulus);
        let is_negative = self.signed && bits >= modulus / 2;
        Value::Word(self, if is_negative { bits - modulus } else { bits })
    }

    fn letter(self) -> char {
        if self.signed { 's' } else { 'u' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Boolean(bool),
    Integer(i128),
    Symbol(&'static str),
    /// A word, by the number that it stands for.
    Word(Word, i128),
}

impl Value {
    /// The plainest spelling.
    pub fn text(self) -> String {
        match self {
            Value::Boolean(value) => if value { "TRUE" } else { "FALSE" }.to_owned(),
            Value::Integer(number) => number.to_string(),
            Value::Symbol(name) => name.to_owned(),
            Value::Word(word, number) => {
                let (bits, width) = (number.rem_euclid(1 << word.width), word.width as usize);
                format!("0{}b{width}_{bits:0width$b}", word.letter())
            }
        }
    }

    /// Any of the spellings.
    pub fn any_text(self, random: &mut Random) -> String {
        let Value::Word(word @ Word { width, .. }, number) = self else { return self.text() };
        match random.below(4) {
            0 => self.text(),
            1 => format!("0{}h{width}_{:x}", word.letter(), number.rem_euclid(1 << width)),
            // The least signed word is the negation of no other.
            _ if number == -(1 << (width - 1)) => self.text(),
            _ if number < 0 => format!("(-0sd{width}_{})", -number),
            _ => format!("0{}d{width}_{number}", word.letter()),
        }
    }
}

/// What an expression stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sort {
    Boolean,
    Integer,
    Symbol,
    Mixed,
    Word(Word),
    Temporal,
}

impl Sort {
    /// The constants that shrinking tries.
    pub fn plainest(self) -> Vec<String> {
        match self {
            Sort::Boolean | Sort::Temporal => vec!["TRUE".into(), "FALSE".into()],
            Sort::Integer => vec!["0".into(), "1".into()],
            Sort::Symbol | Sort::Mixed => vec![SYMBOLS[0].into()],
            Sort::Word(word) => vec![format!("0{}d{}_0", word.letter(), word.width)],
        }
    }

    pub fn constant(self, random: &mut Random) -> Value {
        match self {
            Sort::Boolean | Sort::Temporal => Value::Boolean(random.chance(0.5)),
            Sort::Integer => Value::Integer(*random.pick(&[0, 1, 1, 2, 3, 5, -1, -3])),
            Sort::Symbol => Value::Symbol(random.pick::<&str>(&SYMBOLS)),
            Sort::Mixed => *random.pick(&MIXED),
            // Faults of wide words lie next to the powers of two.
            Sort::Word(word) if word.width > 8 && random.chance(0.7) => {
                let power = 1 << random.pick(&[0, 30, 31, 32, word.width - 1, word.width]);
                word.wrapping(power + random.between(0, 2) as i128 - 1)
            }
            Sort::Word(word) => word.wrapping(random.bits().into()),
        }
    }

    pub fn any(random: &mut Random) -> Sort {
        Domain::any(random).sort()
    }
}

/// The declared type of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Boolean,
    Range(i128, i128),
    Sparse,
    Symbols(usize),
    Mixed,
    Word(Word),
}

impl Domain {
    pub fn any(random: &mut Random) -> Domain {
        match random.below(16) {
            0..5 => Domain::Boolean,
            5..9 => {
                let low = *random.pick(&[0, 0, 0, 1, -1, -3]);
                Domain::Range(low, low + random.between(1, 4) as i128)
            }
            9 => Domain::Sparse,
            10..12 => Domain::Symbols(random.between(2, SYMBOLS.len())),
            12 => Domain::Mixed,
            _ => Domain::Word(Word {
                signed: random.chance(0.4),
                width: random.between(2, 3) as u32,
            }),
        }
    }

    pub fn sort(self) -> Sort {
        match self {
            Domain::Boolean => Sort::Boolean,
            Domain::Range(..) | Domain::Sparse => Sort::Integer,
            Domain::Symbols(_) => Sort::Symbol,
            Domain::Mixed => Sort::Mixed,
            Domain::Word(word) => Sort::Word(word),
        }
    }

    pub fn values(self) -> Vec<Value> {
        match self {
            Domain::Boolean => vec![Value::Boolean(false), Value::Boolean(true)],
            Domain::Range(low, high) => (low..=high).map(Value::Integer).collect(),
            Domain::Sparse => SPARSE.map(Value::Integer).into(),
            Domain::Symbols(count) => SYMBOLS[..count].iter().copied().map(Value::Symbol).collect(),
            Domain::Mixed => MIXED.into(),
            Domain::Word(word) => (0..1 << word.width).map(|bits| word.wrapping(bits)).collect(),
        }
    }

    /// The type as a declaration spells it.
    pub fn text(self) -> String {
        match self {
            Domain::Boolean => "boolean".into(),
            Domain::Range(low, high) => format!("{low}..{high}"),
            Domain::Word(Word { signed: true, width }) => format!("signed word[{width}]"),
            Domain::Word(Word { signed: false, width: 2 }) => "word[2]".into(),
            Domain::Word(Word { signed: false, width }) => format!("unsigned word[{width}]"),
            _ => {
                let values: Vec<String> = self.values().into_iter().map(Value::text).collect();
                format!("{{{}}}", values.join(", "))
            }
        }
    }
}
