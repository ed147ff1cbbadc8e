//! Decides whether bounds on linearly related variables can all be met, in exact integers: the
//! general simplex of Dutertre and de Moura. The basis stays from one question to the next.

use super::Meter;
use crate::options::Stop;

pub(super) type Variable = u32;

/// `scale * basic` is the sum of the terms, which are sorted and not basic. `scale` is positive.
#[derive(Clone)]
struct Row {
    basic: Variable,
    scale: i64,
    terms: Vec<(Variable, i64)>,
    /// The sum's value.
    value: i128,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

pub(super) enum Outcome {
    Feasible,
    /// A sum that is identically zero. Each variable with a positive factor has a lower bound and
    /// each other one an upper bound, and by those the sum is positive.
    Conflict(Vec<(Variable, i64)>),
    /// A number has left 64 bits, and the tableau is spoilt.
    Overflow,
}

pub(super) struct Simplex {
    rows: Vec<Row>,
    /// By variable: its row, if it is basic.
    positions: Vec<Option<u32>>,
    /// By variable: its value, if it is not basic.
    values: Vec<i64>,
    pub bounds: Vec<Bounds>,
}

impl Row {
    fn factor(&self, variable: Variable) -> Option<i64> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|at| self.terms[at].1)
    }

    /// Replaces the basic variable of `other`, which has this factor here, by its sum.
    fn substitute(&mut self, factor: i64, other: &Row) -> Option<()> {
        let common = gcd(factor, other.scale);
        let (own, theirs) = (other.scale / common, factor / common);
        let mut merged = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut rest = other.terms.iter().peekable();
        for &(variable, coefficient) in self.terms.iter().filter(|term| term.0 != other.basic) {
            let mut sum = coefficient.checked_mul(own)?;
            while let Some(&(next, added)) = rest.next_if(|term| term.0 <= variable) {
                match added.checked_mul(theirs)? {
                    added if next == variable => sum = sum.checked_add(added)?,
                    added => merged.push((next, added)),
                }
            }
            merged.extend((sum != 0).then_some((variable, sum)));
        }
        for &(next, added) in rest {
            merged.push((next, added.checked_mul(theirs)?));
        }
        self.scale = self.scale.checked_mul(own)?;
        let common = merged
            .iter()
            .fold(self.scale, |common, term| if common == 1 { 1 } else { gcd(term.1, common) });
        if common > 1 {
            merged.iter_mut().for_each(|term| term.1 /= common);
            self.scale /= common;
        }
        // With factors this small, no value overflows.
        let is_small =
            self.scale < 1 << 40 && merged.iter().all(|term| term.1.unsigned_abs() < 1 << 40);
        self.terms = merged;
        is_small.then_some(())
    }

    fn evaluate(&mut self, values: &[i64]) {
        self.value = self
            .terms
            .iter()
            .map(|&(v, factor)| i128::from(factor) * i128::from(values[v as usize]))
            .sum();
    }
}

/// `b` must be positive.
fn gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while a != 0 {
        (a, b) = (b % a, a);
    }
    b as i64
}

impl Simplex {
    /// So many free variables.
    pub fn new(variables: usize) -> Simplex {
        let bounds = vec![Bounds::default(); variables];
        Simplex {
            rows: Vec::new(),
            positions: vec![None; variables],
            values: vec![0; variables],
            bounds,
        }
    }

    /// The number of terms in the tableau.
    pub fn size(&self) -> usize {
        self.values.len() + self.rows.iter().map(|row| row.terms.len()).sum::<usize>()
    }

    /// A new variable that equals a sum of others, which are sorted. `None` on overflow.
    pub fn define(&mut self, terms: Vec<(Variable, i64)>) -> Option<Variable> {
        let basic = self.values.len() as Variable;
        let definitions: Vec<u32> =
            terms.iter().filter_map(|term| self.positions[term.0 as usize]).collect();
        let mut row = Row { basic, scale: 1, terms, value: 0 };
        for other in definitions.into_iter().map(|at| &self.rows[at as usize]) {
            row.substitute(row.factor(other.basic)?, other)?;
        }
        self.positions.push(Some(self.rows.len() as u32));
        self.rows.push(row);
        self.values.push(0);
        self.bounds.push(Bounds::default());
        Some(basic)
    }

    /// A variable's value after a feasible outcome.
    pub fn value(&self, variable: Variable) -> f64 {
        let row = self.positions[variable as usize].map(|at| &self.rows[at as usize]);
        row.map_or(self.values[variable as usize] as f64, |row| row.value as f64 / row.scale as f64)
    }

    /// No variable's lower bound may be above its upper one.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Outcome, Stop> {
        /// After so many pivots by preference, Bland's rule makes sure that the search ends.
        const FREE_PIVOTS: usize = 2000;
        meter.charge(2 * self.size())?;
        for (value, bounds) in self.values.iter_mut().zip(&self.bounds) {
            *value =
                (*value).clamp(bounds.lower.unwrap_or(i64::MIN), bounds.upper.unwrap_or(i64::MAX));
        }
        self.rows.iter_mut().for_each(|row| row.evaluate(&self.values));
        for pivots in 0.. {
            meter.charge(12 * self.rows.len())?;
            let is_free = pivots < FREE_PIVOTS;
            let violations = self
                .rows
                .iter()
                .enumerate()
                .filter_map(|(at, row)| Some((at, self.violation(row)?)));
            let key = |&(at, _): &(usize, _)| {
                (if is_free { self.rows[at].terms.len() } else { 0 }, self.rows[at].basic)
            };
            let Some((at, (sign, bound))) = violations.min_by_key(key) else { break };
            let row = &self.rows[at];
            let can_help = |&&(variable, factor): &&(Variable, i64)| {
                let bounds = self.bounds[variable as usize];
                (if factor.signum() == sign { bounds.upper } else { bounds.lower })
                    != Some(self.values[variable as usize])
            };
            let scatter = |variable: Variable| (variable ^ pivots as u32).wrapping_mul(0x9e37_79b9);
            let key = |term: &&(Variable, i64)| {
                if is_free { (term.1.abs(), scatter(term.0)) } else { (0, term.0) }
            };
            let Some(&(entering, factor)) = row.terms.iter().filter(can_help).min_by_key(key)
            else {
                let others = row.terms.iter().map(|&(variable, factor)| (variable, -sign * factor));
                return Ok(Outcome::Conflict(
                    others.chain([(row.basic, sign * row.scale)]).collect(),
                ));
            };
            match self.pivot(at, entering, factor, bound) {
                Some(work) => meter.charge(work)?,
                None => return Ok(Outcome::Overflow),
            }
        }
        Ok(Outcome::Feasible)
    }

    /// 1 if a basic variable must rise and -1 if it must fall, with the bound that it violates.
    #[inline]
    fn violation(&self, row: &Row) -> Option<(i64, i64)> {
        let (bounds, scaled) = (self.bounds[row.basic as usize], |bound: i64| {
            i128::from(bound) * i128::from(row.scale)
        });
        let low = bounds.lower.filter(|&lower| row.value < scaled(lower)).map(|lower| (1, lower));
        low.or_else(|| {
            bounds.upper.filter(|&upper| row.value > scaled(upper)).map(|upper| (-1, upper))
        })
    }

    /// Makes `entering` basic, and sets the row's variable to `bound`. Gives the work done.
    fn pivot(&mut self, at: usize, entering: Variable, factor: i64, bound: i64) -> Option<usize> {
        let (old, sign) = (&self.rows[at], factor.signum());
        let mut terms: Vec<_> = old
            .terms
            .iter()
            .filter(|term| term.0 != entering)
            .map(|&(v, c)| (v, -sign * c))
            .collect();
        terms.insert(
            terms.partition_point(|term| term.0 < old.basic),
            (old.basic, sign * old.scale),
        );
        self.values[old.basic as usize] = bound;
        self.positions.swap(old.basic as usize, entering as usize);
        let mut new = Row { basic: entering, scale: factor.abs(), terms, value: 0 };
        new.evaluate(&self.values);
        let mut work = 0;
        for (_, row) in self.rows.iter_mut().enumerate().filter(|(other, _)| *other != at) {
            if let Some(factor) = row.factor(entering) {
                row.substitute(factor, &new)?;
                row.evaluate(&self.values);
                work += 40 + 6 * row.terms.len();
            }
        }
        self.rows[at] = new;
        Some(work)
    }
}
