//! A net's state equation: a reachable marking is the origin plus the effects of some firings. If
//! inequalities contradict it, the simplex's conflict is a linear invariant that shows so.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use certl_certificate::explicit::Inference;
use certl_logic::{AtomId, Normal};
use certl_model::{Net, Proposition, Sum};

use super::Meter;
use super::simplex::{Bounds, Outcome, Simplex, Variable};
use super::structure::Structure;
use crate::options::Stop;

/// Past so many terms, the tableau is started anew.
const MAX_TERMS: usize = 4_000_000;

pub(super) enum Solved {
    /// The equation allows this marking, which may have fractions.
    Marking(Vec<f64>),
    Impossible(Inference),
    TooLarge,
}

/// The variables are the firing counts, then the tokens lost to resets, then each place's change,
/// then the changes of sums.
pub(super) struct Equation<'a> {
    pub net: &'a Net,
    structure: Structure<'a>,
    /// The places that some transition resets. Each may lose any number of tokens at any time.
    drained: Vec<u32>,
    propositions: HashMap<AtomId, Proposition>,
    simplex: Option<Simplex>,
    /// Sums of several places, with the first factor positive.
    sums: HashMap<Vec<(u32, i64)>, Variable>,
    origin: Vec<u32>,
    /// What can never get a token or fire from the origin on.
    siphon: Vec<u32>,
    is_dead: Vec<bool>,
}

/// The fact behind a variable's lower or upper bound, with its sum.
type Reasons<'a> = HashMap<(Variable, bool), (u32, &'a Sum)>;

impl<'a> Equation<'a> {
    pub fn new(net: &'a Net) -> Self {
        let (propositions, sums, origin, siphon, is_dead) = Default::default();
        let resets = net.transitions().iter().flat_map(|transition| &transition.resets);
        let drained: BTreeSet<u32> = resets.map(|arc| arc.place).collect();
        Equation {
            net,
            drained: drained.into_iter().collect(),
            structure: Structure::new(net),
            propositions,
            simplex: None,
            sums,
            origin,
            siphon,
            is_dead,
        }
    }

    /// The work below which no attempt can succeed.
    pub fn least_work(&self) -> u64 {
        20 * self.structure.size() as u64
    }

    pub fn proposition(&mut self, atom: AtomId, normal: &Normal) -> Result<Proposition, Stop> {
        if let Some(known) = self.propositions.get(&atom) {
            return Ok(known.clone());
        }
        let proposition = self.net.proposition(&normal.atoms()[atom.index()])?;
        Ok(self.propositions.entry(atom).or_insert(proposition).clone())
    }

    pub fn start_from(&mut self, origin: &[u32], meter: &mut Meter) -> Result<(), Stop> {
        if self.origin != origin || self.is_dead.len() != self.net.transitions().len() {
            self.origin = origin.to_vec();
            (self.siphon, self.is_dead) = self.structure.empty_siphon(origin);
            meter.charge(3 * self.structure.size())?;
        }
        Ok(())
    }

    /// A trap that has a token at the origin, and less than one in `marking`.
    pub fn empty_trap(&self, marking: &[f64], meter: &mut Meter) -> Result<Option<Vec<u32>>, Stop> {
        meter.charge(4 * self.structure.size())?;
        let trap =
            self.structure.largest_trap(marking.iter().map(|&tokens| tokens < 1e-9).collect());
        Ok(trap.iter().any(|&place| self.origin[place as usize] > 0).then_some(trap))
    }

    fn place(&self, place: u32) -> Variable {
        (self.net.transitions().len() + self.drained.len()) as Variable + place
    }

    fn fresh(&mut self) -> Option<Simplex> {
        let mut rows = vec![Vec::new(); self.origin.len()];
        for (number, transition) in (0..).zip(self.net.transitions()) {
            for (place, added) in transition.largest_effect().filter(|change| change.1 != 0) {
                rows[place as usize].push((number, added));
            }
        }
        for (number, &place) in (self.net.transitions().len() as Variable..).zip(&self.drained) {
            rows[place as usize].push((number, -1));
        }
        let mut simplex = Simplex::new(self.place(0) as usize);
        self.sums.clear();
        rows.into_iter().try_for_each(|row| simplex.define(row).map(drop))?;
        Some(simplex)
    }

    /// Whether some solution meets these facts, each "the sum is at least zero".
    pub fn solve(&mut self, facts: &[(u32, &Sum)], meter: &mut Meter) -> Result<Solved, Stop> {
        if facts.is_empty() {
            return Ok(Solved::Marking(self.origin.iter().map(|&tokens| tokens.into()).collect()));
        }
        let is_usable =
            |simplex: &Simplex| simplex.size() < MAX_TERMS && self.sums.len() < 50 + facts.len();
        let Some(mut simplex) = self.simplex.take().filter(is_usable).or_else(|| self.fresh())
        else {
            return Ok(Solved::TooLarge);
        };
        let mut reasons = Reasons::new();
        let outcome = match self.constrain(&mut simplex, facts, &mut reasons) {
            Some(outcome) => Ok(outcome),
            None => simplex.solve(meter),
        };
        let solved = match &outcome {
            Ok(Outcome::Overflow) => return Ok(Solved::TooLarge),
            Ok(Outcome::Conflict(conflict)) => {
                self.explain(conflict, &reasons).map_or(Solved::TooLarge, Solved::Impossible)
            }
            _ => {
                let tokens = |(place, &origin): (u32, &u32)| {
                    f64::from(origin) + simplex.value(self.place(place))
                };
                Solved::Marking((0..).zip(&self.origin).map(tokens).collect())
            }
        };
        self.simplex = Some(simplex);
        outcome.map(|_| solved)
    }

    /// Sets all bounds. Gives an outcome if that alone decides.
    fn constrain<'f>(
        &mut self,
        simplex: &mut Simplex,
        facts: &[(u32, &'f Sum)],
        reasons: &mut Reasons<'f>,
    ) -> Option<Outcome> {
        let firings = self
            .is_dead
            .iter()
            .chain(self.drained.iter().map(|_| &false))
            .map(|&is_dead| Bounds { lower: Some(0), upper: is_dead.then_some(0) });
        let changes = self
            .origin
            .iter()
            .map(|&tokens| Bounds { lower: Some(-i64::from(tokens)), upper: None });
        let all = firings.chain(changes).chain(std::iter::repeat(Bounds::default()));
        simplex.bounds.iter_mut().zip(all).for_each(|(bounds, initial)| *bounds = initial);
        for &(fact, sum) in facts {
            let is_lower = sum.terms.first().is_none_or(|term| term.1 > 0);
            let terms = sum.scaled(if is_lower { 1 } else { -1 }, 0).terms;
            let variable = match (&terms[..], self.sums.get(&terms)) {
                (&[(place, 1)], _) => self.place(place),
                (_, Some(&variable)) => variable,
                _ => match simplex
                    .define(terms.iter().map(|&(p, factor)| (self.place(p), factor)).collect())
                {
                    Some(variable) => *self.sums.entry(terms).or_insert(variable),
                    None => return Some(Outcome::Overflow),
                },
            };
            let (bounds, value) = (&mut simplex.bounds[variable as usize], sum.value(&self.origin));
            match is_lower {
                true if bounds.lower.is_none_or(|lower| -value > lower) => {
                    bounds.lower = Some(-value)
                }
                false if bounds.upper.is_none_or(|upper| value < upper) => {
                    bounds.upper = Some(value)
                }
                _ => continue,
            }
            reasons.insert((variable, is_lower), (fact, sum));
            if bounds.lower.zip(bounds.upper).is_some_and(|(lower, upper)| lower > upper) {
                return Some(Outcome::Conflict(vec![(variable, 1), (variable, -1)]));
            }
        }
        None
    }

    /// The rule `linear` for a conflict. `None` if a weight leaves 64 bits.
    fn explain(&self, conflict: &[(Variable, i64)], reasons: &Reasons) -> Option<Inference> {
        let (mut weights, mut factors, mut needs_siphon) =
            (BTreeMap::<u32, i64>::new(), Vec::new(), false);
        for &(variable, multiplier) in conflict {
            let mut add = |place, weight: i64| {
                let sum = weights.entry(place).or_default();
                weight.checked_mul(multiplier.abs())?.checked_add(*sum).map(|total| *sum = total)
            };
            match (reasons.get(&(variable, multiplier > 0)), variable.checked_sub(self.place(0))) {
                (Some(&(fact, sum)), _) => {
                    sum.terms.iter().try_for_each(|&(place, factor)| add(place, factor))?;
                    factors.push((fact, multiplier.unsigned_abs()));
                }
                (None, Some(place)) => add(place, 1)?,
                (None, None) => needs_siphon |= multiplier < 0,
            }
        }
        let weights = weights.into_iter().filter(|weight| weight.1 != 0).collect();
        Some(Inference::Linear {
            weights,
            factors,
            siphon: if needs_siphon { self.siphon.clone() } else { Vec::new() },
        })
    }
}
