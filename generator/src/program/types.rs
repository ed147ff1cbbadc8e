//! The types of generated variables and expressions.

use crate::Random;

/// The values of the symbolic enumerations, of which each takes the first few.
pub(super) const SYMBOLS: [&str; 4] = ["idle", "busy", "done-1", "off$"];

/// The values of the enumeration that mixes symbols and integers.
const MIXED: [&str; 3] = ["idle", "0", "2"];

/// The values of the enumeration of integers with gaps.
const SPARSE: [&str; 3] = ["-2", "1", "5"];

/// What an expression stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Sort {
    Boolean,
    Integer,
    Symbol,
    Mixed,
    Word { signed: bool, width: usize },
    Ctl,
    Ltl,
}

impl Sort {
    /// The constants that shrinking tries.
    pub fn plainest(self) -> Vec<String> {
        match self {
            Sort::Boolean | Sort::Ctl | Sort::Ltl => vec!["TRUE".into(), "FALSE".into()],
            Sort::Integer => vec!["0".into(), "1".into()],
            Sort::Symbol | Sort::Mixed => vec![SYMBOLS[0].into()],
            Sort::Word { signed, width } => vec![format!("0{}d{width}_0", sign_letter(signed))],
        }
    }

    pub fn constant(self, random: &mut Random) -> String {
        match self {
            Sort::Boolean | Sort::Ctl | Sort::Ltl => (*random.pick(&["TRUE", "FALSE"])).into(),
            Sort::Integer => (*random.pick(&["0", "1", "1", "2", "3", "5", "-1", "-3"])).into(),
            Sort::Symbol => (*random.pick(&SYMBOLS)).into(),
            Sort::Mixed => (*random.pick(&MIXED)).into(),
            Sort::Word { signed, width } => {
                let (letter, bits) = (sign_letter(signed), random.below(1 << width));
                let half = 1 << (width - 1);
                match random.below(4) {
                    0 => format!("0{letter}b{width}_{bits:0width$b}"),
                    1 => format!("0{letter}h{width}_{bits:x}"),
                    _ if signed && bits > half => format!("(-0sd{width}_{})", bits - half),
                    _ if signed => format!("0sd{width}_{}", bits % half),
                    _ => format!("0ud{width}_{bits}"),
                }
            }
        }
    }

    pub fn any(random: &mut Random) -> Sort {
        Domain::any(random).sort()
    }
}

fn sign_letter(signed: bool) -> char {
    if signed { 's' } else { 'u' }
}

/// The declared type of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Boolean,
    Range(i64, i64),
    Sparse,
    Symbols(usize),
    Mixed,
    Word { signed: bool, width: usize },
}

impl Domain {
    pub fn any(random: &mut Random) -> Domain {
        match random.below(16) {
            0..5 => Domain::Boolean,
            5..9 => {
                let low = *random.pick(&[0, 0, 0, 1, -1, -3]);
                Domain::Range(low, low + random.between(1, 4) as i64)
            }
            9 => Domain::Sparse,
            10..12 => Domain::Symbols(random.between(2, SYMBOLS.len())),
            12 => Domain::Mixed,
            _ => Domain::Word { signed: random.chance(0.4), width: random.between(2, 3) },
        }
    }

    pub fn sort(self) -> Sort {
        match self {
            Domain::Boolean => Sort::Boolean,
            Domain::Range(..) | Domain::Sparse => Sort::Integer,
            Domain::Symbols(_) => Sort::Symbol,
            Domain::Mixed => Sort::Mixed,
            Domain::Word { signed, width } => Sort::Word { signed, width },
        }
    }

    pub fn values(self) -> Vec<String> {
        let listed = |values: &[&str]| values.iter().map(|&value| value.into()).collect();
        match self {
            Domain::Boolean => listed(&["FALSE", "TRUE"]),
            Domain::Range(low, high) => (low..=high).map(|value| value.to_string()).collect(),
            Domain::Sparse => listed(&SPARSE),
            Domain::Symbols(count) => listed(&SYMBOLS[..count]),
            Domain::Mixed => listed(&MIXED),
            Domain::Word { signed, width } => (0..1 << width)
                .map(|bits| format!("0{}b{width}_{bits:0width$b}", sign_letter(signed)))
                .collect(),
        }
    }

    /// The type as a declaration spells it.
    pub fn text(self) -> String {
        match self {
            Domain::Boolean => "boolean".into(),
            Domain::Range(low, high) => format!("{low}..{high}"),
            Domain::Word { signed: true, width } => format!("signed word[{width}]"),
            Domain::Word { signed: false, width: 2 } => "word[2]".into(),
            Domain::Word { signed: false, width } => format!("unsigned word[{width}]"),
            _ => format!("{{{}}}", self.values().join(", ")),
        }
    }
}
