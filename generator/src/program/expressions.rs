//! Well-typed random SMV expressions and temporal formulas.
//!
//! Each sort has a list of templates. A hole is `$` and a letter: `b` Boolean, `i` integer, `s` the
//! sort being made, `a` any one sort, `w` any one word, `x` a set of the sort of `a`,
//! `d` a divisor, `k` a shift, `r` the bounds of a bounded operator.

use super::syntax::Syntax;
use super::types::{Domain, Sort};
use crate::Random;

const ANY_SORT: &[&str] = &["($b ? $s : $s)", "case $b : $s; $b : $s; TRUE : $s; esac"];

/// Those with several operators and no inner parentheses test precedence and associativity.
#[rustfmt::skip]
const BOOLEAN: &[&str] = &[
    "!$b", "($b & $b)", "($b | $b)", "($b xor $b)", "($b xnor $b)", "($b -> $b)", "($b <-> $b)",
    "($b | $b & $b)", "($b -> $b -> $b)", "($b xor $b | $b)", "($b <-> $b -> $b)", "(!$b = $b)",
    "($b | $b ? $b : $b <-> $b)", "($a = $a)", "($a = $a)", "($a = $a)", "($a != $a)", "($a in $x)",
    "($i < $i)", "($i <= $i)", "($i > $i)", "($i >= $i)", "($i + $i < $i = $b)", "($i in -1..2)",
    "($w < $w)", "($w >= $w)", "bool($i)", "bool($w[0:0])",
];

#[rustfmt::skip]
const INTEGER: &[&str] = &[
    "($i + $i)", "($i + $i)", "($i - $i)", "($i * $i)", "($i / $d)", "($i mod $d)", "(- $i)",
    "($i - $i - $i)", "($i + $i * $i)", "($i + $i mod $d)", "abs($i)", "min($i, $i)", "max($i, $i)",
    "toint($b)", "toint($w)", "count($b, $b, $b)",
];

#[rustfmt::skip]
const WORD: &[&str] = &[
    "($s + $s)", "($s + $s)", "($s - $s)", "($s * $s)", "($s / $d)", "($s mod $d)", "(- $s)", "(!$s)",
    "($s & $s)", "($s | $s)", "($s xor $s)", "($s xnor $s)", "($s -> $s)", "($s << $k)", "($s >> $k)",
    "($s + $s << $k)",
];

#[rustfmt::skip]
const CTL: &[&str] = &[
    "!$s", "($s & $s)", "($s | $s)", "($s -> $s)", "($s <-> $s)", "($s xor $s)", "(EX $s)", "(AX $s)",
    "(EF $s)", "(AF $s)", "(EG $s)", "(AG $s)", "(AG AF $s)", "(AG EF $s)", "(AG ($s -> AF $s))",
    "E[$s U $s]", "A[$s U $s]", "(AG $s -> $s)", "(EF $s & $s)", "(EBF $r $s)", "(ABF $r $s)",
    "(EBG $r $s)", "(ABG $r $s)", "E[$s BU $r $s]", "A[$s BU $r $s]",
];

#[rustfmt::skip]
const LTL: &[&str] = &[
    "!$s", "($s & $s)", "($s | $s)", "($s -> $s)", "($s <-> $s)", "(X $s)", "(F $s)", "(G $s)",
    "(G F $s)", "(F G $s)", "(G ($s -> F $s))", "($s U $s)", "($s V $s)", "($s U $s & $s)", "(Y $s)",
    "(Z $s)", "(H $s)", "(O $s)", "($s S $s)", "($s T $s)",
];

/// Something that an expression may read.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub sort: Sort,
    /// The bounds, if this is an array, from the outermost dimension on.
    pub bounds: Vec<(i64, i64)>,
}

impl Name {
    pub fn scalar(text: impl Into<String>, sort: Sort) -> Name {
        Name { text: text.into(), sort, bounds: Vec::new() }
    }

    /// The same names, with the elements of each array in its place.
    pub fn elements(names: &[Name]) -> Vec<Name> {
        let flatten = |name: &Name| match name.bounds.split_first() {
            None => vec![name.clone()],
            Some((&(low, high), rest)) => {
                let at = |i| Name {
                    text: format!("{}[{i}]", name.text),
                    sort: name.sort,
                    bounds: rest.into(),
                };
                Name::elements(&(low..=high).map(at).collect::<Vec<_>>())
            }
        };
        names.iter().flat_map(flatten).collect()
    }
}

/// Makes expressions over some names.
pub(super) struct Expressions<'a> {
    pub random: &'a mut Random,
    pub names: &'a [Name],
}

impl Expressions<'_> {
    pub fn of(&mut self, sort: Sort, depth: usize) -> Syntax {
        let body = match sort {
            Sort::Ctl | Sort::Ltl if depth == 0 => self.of(Sort::Boolean, 1),
            Sort::Ctl => self.template(CTL, sort, depth),
            Sort::Ltl => self.template(LTL, sort, depth),
            _ if depth == 0 => self.leaf(sort),
            _ if self.random.chance(0.1) => self.template(ANY_SORT, sort, depth),
            Sort::Boolean => self.template(BOOLEAN, sort, depth),
            Sort::Integer => self.template(INTEGER, sort, depth),
            Sort::Word { signed, width } if self.random.chance(0.3) => {
                self.cast(signed, width, depth)
            }
            Sort::Word { .. } => self.template(WORD, sort, depth),
            Sort::Symbol | Sort::Mixed => self.leaf(sort),
        };
        body.sorted(sort)
    }

    /// The right side of an assignment. It may be a set, and is nearly always within the domain.
    pub fn value(&mut self, domain: Domain, depth: usize) -> Syntax {
        let values = domain.values();
        let (a, b) = (self.random.pick(&values).clone(), self.random.pick(&values).clone());
        let body = match (self.random.below(10), domain) {
            (0..3, _) if depth > 0 => {
                let mut parts = vec!["case".into()];
                for _ in 0..self.random.between(1, 3) {
                    let branch = [self.of(Sort::Boolean, depth), self.value(domain, depth - 1)];
                    parts.push(Syntax::fill("\n      {} : {};", branch).optional());
                }
                parts.push(Syntax::fill(
                    "\n      TRUE : {};\n    esac",
                    [self.value(domain, depth - 1)],
                ));
                Syntax::Sequence(parts)
            }
            // SMV has no sets of words.
            (3 | 4, Domain::Word { .. }) => self.of(domain.sort(), depth),
            (3, _) => format!("{{{a}, {b}}}").into(),
            (4, _) if depth > 0 => Syntax::fill("({} union {})", [self.value(domain, 0), a.into()]),
            (4, Domain::Range(low, high)) => format!("({low}..{})", (low + 1).min(high)).into(),
            (5, _) => a.into(),
            (_, Domain::Boolean | Domain::Word { .. }) => self.of(domain.sort(), depth),
            // Now and then a value is left unguarded, to compare what the two readers reject.
            _ if self.random.chance(0.004) => self.of(domain.sort(), depth),
            (_, Domain::Range(low, high)) => self.within(low, high, depth),
            _ => {
                let value = self.of(domain.sort(), depth);
                let template = format!("({{}} in {{{}}} ? {{}} : {a})", values.join(", "));
                Syntax::fill(&template, [value.clone(), value])
            }
        };
        body.sorted(domain.sort())
    }

    fn within(&mut self, low: i64, high: i64, depth: usize) -> Syntax {
        let size = high - low + 1;
        let template = match self.random.below(3) {
            0 => format!("max({low}, min({high}, {{}}))"),
            1 => format!("(abs({{}}) mod {size} + {low})"),
            _ => format!("(({{}} mod {size} + {size}) mod {size} + {low})"),
        };
        Syntax::fill(&template, [self.of(Sort::Integer, depth)])
    }

    fn leaf(&mut self, sort: Sort) -> Syntax {
        let names: Vec<&Name> = self.names.iter().filter(|name| name.sort == sort).collect();
        if names.is_empty() || self.random.chance(if sort == Sort::Boolean { 0.04 } else { 0.3 }) {
            let other = self.names.iter().filter(|name| name.sort != sort).count();
            return match sort {
                // A constant condition would cut most of the program off.
                Sort::Boolean if names.is_empty() && other > 0 => {
                    let sort = self.random.pick(self.names).sort;
                    Syntax::fill("({} = {})", [self.leaf(sort), sort.constant(self.random).into()])
                }
                _ => sort.constant(self.random).into(),
            };
        }
        let name = *self.random.pick(&names);
        let mut parts = vec![name.text.as_str().into()];
        for &(low, high) in &name.bounds {
            let index = match self.random.chance(0.4) {
                // Indexes within indexes take NuSMV exponential time.
                true => Expressions { random: self.random, names: &Name::elements(self.names) }
                    .within(low, high, 0),
                false => {
                    (low + self.random.below((high - low + 1) as usize) as i64).to_string().into()
                }
            };
            parts.push(Syntax::fill("[{}]", [index]));
        }
        Syntax::Sequence(parts)
    }

    /// A word that is made from something of another type.
    fn cast(&mut self, signed: bool, width: usize, depth: usize) -> Syntax {
        let mut word = |signed, width| self.of(Sort::Word { signed, width }, depth - 1);
        let (wider, narrower, other) =
            (word(signed, width + 1), word(signed, width.max(2) - 1), word(!signed, width));
        let (name, letter) = if signed { ("signed", 's') } else { ("unsigned", 'u') };
        match self.random.below(7) {
            0 => Syntax::fill(&format!("resize({{}}, {width})"), [wider]),
            1 => Syntax::fill(&format!("resize({{}}, {width})"), [narrower]),
            2 => {
                Syntax::fill(&format!("{name}(({{}})[{width}:1])").replace("unsigned", ""), [wider])
            }
            3 if width > 1 => Syntax::fill("extend({}, 1)", [narrower]),
            4 if width > 1 => {
                let template = format!("{name}({{}} :: word1({{}}))").replace("unsigned", "");
                Syntax::fill(&template, [narrower, self.of(Sort::Boolean, depth - 1)])
            }
            5 if width > 1 => format!("{letter}wconst(1, {width})").into(),
            _ => Syntax::fill(&format!("{name}({{}})"), [other]),
        }
    }

    fn template(&mut self, templates: &[&str], sort: Sort, depth: usize) -> Syntax {
        // Mostly sorts that some name has, since two constants compare to a constant.
        let any = match self.names.is_empty() || self.random.chance(0.1) {
            true => Sort::any(self.random),
            false => self.random.pick(self.names).sort,
        };
        let word =
            self.names.iter().map(|name| name.sort).find(|sort| matches!(sort, Sort::Word { .. }));
        let usable: Vec<&str> =
            templates.iter().copied().filter(|t| word.is_some() || !t.contains("$w")).collect();
        let mut pieces = self.random.pick(&usable).split('$');
        let mut parts: Vec<Syntax> = vec![pieces.next().unwrap_or_default().into()];
        for piece in pieces {
            let (hole, text) = piece.split_at(1);
            let depth = self.random.below(depth);
            parts.push(match hole {
                "b" => self.of(Sort::Boolean, depth),
                "i" => self.of(Sort::Integer, depth),
                "a" => self.of(any, depth),
                "w" => self.of(word.unwrap_or(any), 0),
                "x" if matches!(any, Sort::Word { .. }) => self.of(any, depth),
                "x" => Syntax::fill(
                    ["{{}, {}}", "({} union {})"][self.random.below(2)],
                    [self.of(any, depth), any.constant(self.random).into()],
                ),
                "d" => self.divisor(sort),
                "k" => self.shift(sort),
                "r" => (*self.random.pick(&["0..0", "0..2", "1..1", "1..3", "2..3"])).into(),
                _ => self.of(sort, depth),
            });
            parts.push(text.into());
        }
        Syntax::Sequence(parts)
    }

    fn divisor(&mut self, sort: Sort) -> Syntax {
        match sort {
            Sort::Word { signed, width } => {
                let one = Domain::Word { signed, width }.values().swap_remove(1);
                Syntax::fill("({} | {})", [self.of(sort, 0), one.into()])
            }
            // NuSMV 2.6 can see a division by zero in `abs(x) + 1`.
            _ if self.random.chance(0.3) => Syntax::fill("(2 * {} + 1)", [self.of(sort, 0)]),
            _ => (*self.random.pick(&["2", "3", "-2"])).into(),
        }
    }

    fn shift(&mut self, sort: Sort) -> Syntax {
        let width = if let Sort::Word { width, .. } = sort { width } else { 1 };
        match self.random.below(4) {
            0 => Syntax::fill("word1({})", [self.of(Sort::Boolean, 0)]),
            1 => self.within(0, width as i64, 0),
            _ => self.random.between(0, width).to_string().into(),
        }
    }
}
