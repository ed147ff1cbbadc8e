//! Finds the values of quantities. Each round asks of each one whether it is at most some number:
//! first a guess, then ever further above it, and then halfway between what is known.

use std::time::{Duration, Instant};

use certl_certificate::Offered;
use certl_model::{Error, Quantity};

use super::markings::Sample;
use super::rounds::{Posed, Rounds};

/// What is known of one quantity.
struct Bracket<'a> {
    property: usize,
    quantity: &'a Quantity,
    /// The value is at least this. It starts as a number that has been seen, and is proved last.
    lower: u64,
    /// The value is proved to be at most this.
    upper: Option<u64>,
    /// How far above `lower` the next question is, while there is no upper bound.
    stride: u64,
    /// That the value is infinite, until that is refuted.
    infinite: Option<Posed>,
}

/// What a round asks of a quantity.
struct Probe {
    bound: u64,
    goal: Posed,
}

pub(super) fn find(rounds: &mut Rounds, sample: &Sample) -> Result<(), Error> {
    let undefined = undefined(rounds)?;
    let mut open = Vec::new();
    for (property, asked) in rounds.own.properties().iter().enumerate() {
        let Some(quantity) = &asked.quantity else { continue };
        if rounds.findings.settled(property).is_none() && !undefined.contains(&property) {
            let infinite = quantity.is_infinite().map(|claim| rounds.pose(claim)).transpose()?;
            let lower = sample.largest.get(&property).copied().unwrap_or(0);
            open.push(Bracket { property, quantity, lower, upper: None, stride: 0, infinite });
        }
    }
    let deadline = rounds.time_for(open.len()).and_then(|time| Instant::now().checked_add(time));
    let time_left = || deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    while !open.is_empty() {
        // One hard quantity must not take the time that the others need for their further rounds.
        let time = time_left().map(|time| if open.len() > 1 { time / 2 } else { time });
        let start = Instant::now();
        let has_advanced = round(rounds, &mut open, time)?;
        let was_cut_short = time.is_some_and(|time| start.elapsed() >= time);
        let is_late = time_left().is_some_and(|left| left < Duration::from_millis(10));
        if !has_advanced && (!was_cut_short || is_late || rounds.is_over()) {
            break;
        }
    }
    Ok(())
}

/// The properties whose quantities have no value. Each gets that as its reason.
fn undefined(rounds: &mut Rounds) -> Result<Vec<usize>, Error> {
    let (mut properties, mut goals) = (Vec::new(), Vec::new());
    for (property, asked) in rounds.own.properties().iter().enumerate() {
        for precondition in asked.quantity.iter().flat_map(Quantity::preconditions) {
            properties.push(property);
            goals.push(rounds.pose(precondition)?);
        }
    }
    rounds.run(&goals, rounds.time_for(goals.len() / 2))?;
    let mut undefined = Vec::new();
    for (property, goal) in properties.into_iter().zip(goals) {
        if rounds.is_met(goal) == Some(false) {
            let reason = "it is undefined: no reachable state satisfies one of its two conditions";
            rounds.findings.record_reason(property, Some(reason.to_owned()));
            undefined.push(property);
        }
    }
    Ok(undefined)
}

/// Asks one question of each quantity, and says whether any was answered.
fn round(
    rounds: &mut Rounds,
    open: &mut Vec<Bracket>,
    time: Option<Duration>,
) -> Result<bool, Error> {
    let (mut probes, mut goals) = (Vec::new(), Vec::new());
    for bracket in open.iter() {
        let probe = bracket.probe(rounds)?;
        goals.extend(probe.as_ref().map(|probe| probe.goal).into_iter().chain(bracket.infinite));
        // The guess is often the value, and then this round has both proofs that it needs.
        let below = bracket.lower.checked_sub(1).filter(|_| bracket.stride == 0);
        if let Some(below) = below.and_then(|below| bracket.quantity.at_most(below)) {
            goals.push(rounds.pose(below)?);
        }
        probes.push(probe);
    }
    rounds.run(&goals, time)?;

    let (mut offers, mut has_advanced) = (Vec::new(), false);
    for (bracket, probe) in open.iter_mut().zip(probes) {
        let reason = match &probe {
            Some(probe) => rounds.reason(probe.goal.0),
            None => Some(format!("the value is at least {}, which is too large", bracket.lower)),
        };
        rounds.findings.record_reason(bracket.property, reason);
        has_advanced |= probe.is_some_and(|probe| bracket.narrow(rounds, probe));
        match bracket.infinite.and_then(|goal| rounds.is_met(goal)) {
            Some(true) => offers.push((bracket.property, Offered::Infinity)),
            _ if bracket.upper == Some(bracket.lower) => {
                offers.push((bracket.property, Offered::Number(bracket.lower)));
            }
            Some(false) => bracket.infinite = None,
            None => {}
        }
    }
    open.retain(|bracket| offers.iter().all(|offer| offer.0 != bracket.property));
    for &(property, _) in &offers {
        let reason = "the value is found, but a limit was reached before its proof";
        rounds.findings.record_reason(property, Some(reason.to_owned()));
    }
    rounds.prove_offers(offers, rounds.time_left().min(time))?;
    Ok(has_advanced)
}

impl Bracket<'_> {
    /// The next question, or `None` if no formula can ask it.
    fn probe(&self, rounds: &mut Rounds) -> Result<Option<Probe>, Error> {
        let mut bound = match self.upper {
            Some(upper) => self.lower + (upper - self.lower) / 2,
            None => self.lower.saturating_add(self.stride.saturating_sub(1)),
        };
        loop {
            match self.quantity.at_most(bound).map(|claim| rounds.pose(claim)) {
                Some(Ok(goal)) => return Ok(Some(Probe { bound, goal })),
                _ if bound == self.lower => return Ok(None),
                _ => bound = self.lower + (bound - self.lower) / 2,
            }
        }
    }

    /// Takes note of a probe's answer, and says whether it has one.
    fn narrow(&mut self, rounds: &Rounds, Probe { bound, goal }: Probe) -> bool {
        match rounds.is_met(goal) {
            Some(true) => self.upper = Some(bound),
            Some(false) => (self.lower, self.stride) = (bound + 1, (2 * self.stride).max(1)),
            None => return false,
        }
        true
    }
}
