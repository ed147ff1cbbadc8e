//! Whatever a certificate says, a verdict that the validator accepts is the naive one.
//!
//! `CERTL_FORGERIES` sets the number of forgeries of each kind, for a campaign.

use certl_certificate::explicit::{Claim, ExplicitProof, Inference, Layer, Members};
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Statement};
use certl_checker::{Options, check};
use certl_logic::NodeId;
use certl_model::{Deadlocks, Question, Verdict};
use certl_validator::validate;
use quickcheck::{Arbitrary, Gen};
use sha2::{Digest, Sha256};

use crate::cases::{Case, below, pick};
use crate::engines::ENGINES;
use crate::nets::NetCase;

/// The forgeries that are made from one honest certificate.
pub const FAMILY: usize = 50;

pub fn families() -> usize {
    std::env::var("CERTL_FORGERIES").map_or(5000, |count| count.parse().unwrap()) / FAMILY
}

pub fn any<'a, T>(random: &mut Gen, items: &'a mut [T]) -> Option<&'a mut T> {
    let at = below(random, items.len().max(1));
    items.get_mut(at)
}

pub fn drop_or_repeat<T: Clone>(random: &mut Gen, items: &mut Vec<T>) -> Option<()> {
    let at = below(random, items.len().max(1));
    let item = items.get(at)?.clone();
    if bool::arbitrary(random) {
        items.push(item)
    } else {
        _ = items.remove(at)
    }
    Some(())
}

pub fn nudge(random: &mut Gen, number: u32) -> u32 {
    pick(
        random,
        &[
            0,
            number ^ 1,
            number.wrapping_add(1),
            number.saturating_sub(1),
            number.wrapping_add(2),
            u32::MAX,
        ],
    )
}

pub fn nudge_id(random: &mut Gen, id: &mut NodeId) {
    *id = NodeId::new(nudge(random, id.index() as u32));
}

/// Adds or removes a member, and keeps the rankings in step so that the claim still decodes.
fn toggle(random: &mut Gen, layer: &mut Layer, states: u32) -> Option<()> {
    let mut bits = layer.states.to_bits(states as usize).ok()?;
    let state = below(random, states.max(1) as usize);
    let is_member = |bits: &[u64], at: usize| bits[at / 64] >> (at % 64) & 1 == 1;
    *bits.get_mut(state / 64)? ^= 1 << (state % 64);
    let position = (0..state).filter(|&at| is_member(&bits, at)).count();
    for ranking in &mut layer.rankings {
        let mut ranks: Vec<u64> = ranking.iter().collect::<Result<_, _>>().ok()?;
        match is_member(&bits, state) {
            true => ranks.insert(position.min(ranks.len()), below(random, 6) as u64),
            false => _ = ranks.drain(position.min(ranks.len())..ranks.len().min(position + 1)),
        }
        *ranking = ranks.into_iter().collect();
    }
    layer.states = Members::from_bits(&bits);
    Some(())
}

fn mutate_inference(random: &mut Gen, inference: &mut Inference) -> Option<()> {
    let fact = below(random, 6) as u32;
    match (inference, below(random, 6)) {
        (Inference::Linear { weights, .. }, 0 | 1) => {
            any(random, weights)?.1 += pick(random, &[-1, 1])
        }
        (Inference::Linear { factors, .. }, 2) => any(random, factors)?.0 = fact,
        (Inference::Linear { siphon: places, .. } | Inference::Trap(places), 3) => {
            places.push(fact)
        }
        (Inference::Linear { siphon: places, .. } | Inference::Trap(places), 4) => {
            drop_or_repeat(random, places)?
        }
        (other, _) => {
            use Inference::*;
            *other = pick(
                random,
                &[Cases(fact), Jump(fact), Known(fact), Clash(0, fact), Trap(vec![fact])],
            );
        }
    }
    Some(())
}

/// Changes one field, unless the chosen kind of field is not there.
pub fn mutate(random: &mut Gen, certificate: &mut CheckCertificate) -> Option<()> {
    let formulas = 2 * certificate.formulas.len();
    let proof = any(random, &mut certificate.proofs)?;
    let Evidence::Explicit(evidence) = &mut proof.evidence else { return None };
    let ExplicitProof { states, claims, lemmas, depths } = evidence;
    match below(random, 20) {
        0..=2 => {
            let conclusion = any(random, &mut proof.conclusions)?;
            let holds = conclusion.statement == Statement::Fails;
            *conclusion = Conclusion::verdict(conclusion.formula, holds);
            // A forger would back the lie with a claim.
            let (formula, all) = (
                if holds { conclusion.formula } else { !conclusion.formula },
                0..states.count.min(1000),
            );
            let ranking = bool::arbitrary(random).then(|| all.clone().map(u64::from).collect());
            claims.retain(|claim| claim.formula != formula);
            claims.push(Claim::new(formula, all.collect(), ranking));
        }
        3 => {
            let conclusion = any(random, &mut proof.conclusions)?;
            nudge_id(random, &mut conclusion.formula);
        }
        4..=7 => {
            let claim = any(random, claims)?;
            let layer = any(random, &mut claim.layers)?;
            toggle(random, layer, states.count.min(1000))?;
        }
        8 | 9 => {
            let claim = any(random, claims)?;
            let layer = any(random, &mut claim.layers)?;
            let ranking = any(random, &mut layer.rankings)?;
            *any(random, &mut ranking.0.0)? = below(random, 6) as u8;
        }
        10 => any(random, claims).map(|claim| nudge_id(random, &mut claim.formula))?,
        11 => drop_or_repeat(random, claims)?,
        12 => any(random, claims).and_then(|claim| drop_or_repeat(random, &mut claim.layers))?,
        13 => *any(random, &mut states.differences.0.0)? ^= 1 << below(random, 3),
        14 => *any(random, &mut depths.0.0)? = below(random, 3) as u8,
        15 => any(random, lemmas).map(|lemma| nudge_id(random, &mut lemma.formula))?,
        16 => any(random, lemmas)
            .and_then(|l| any(random, &mut l.inferences))
            .and_then(|i| mutate_inference(random, i))?,
        17 => {
            any(random, lemmas).and_then(|lemma| drop_or_repeat(random, &mut lemma.inferences))?
        }
        18 => any(random, lemmas)?.origin = pick(random, &[None, Some(0), Some(1)]),
        _ => {
            let node = any(random, &mut certificate.formulas)?;
            let other = node.map(|_| NodeId::new(below(random, formulas) as u32));
            *node = pick(random, &[node.dual(), node.dual().map(|a| !a), other]);
        }
    }
    Some(())
}

/// Changes some fields, or else a byte of the file and then its checksum.
pub fn forge(random: &mut Gen, honest: &Certificate, mutate: Mutation) -> Option<Certificate> {
    let mut forged = honest.clone();
    if let Certificate::Check(fields) = &mut forged
        && below(random, 8) > 0
    {
        (0..below(random, 5)).for_each(|_| _ = mutate(random, fields));
        return Some(forged);
    }
    let mut bytes = honest.to_bytes();
    bytes.truncate(bytes.len() - 32);
    *any(random, &mut bytes)? ^= 1 << below(random, 8);
    bytes.extend(Sha256::digest(&bytes));
    Certificate::from_bytes(&bytes).ok()
}

type Mutation = fn(&mut Gen, &mut CheckCertificate) -> Option<()>;

pub struct Tally {
    mutate: Mutation,
    accepted: usize,
    rejected: usize,
}

impl Tally {
    pub fn new(mutate: Mutation) -> Tally {
        Tally { mutate, accepted: 0, rejected: 0 }
    }

    /// `expected` has each property's verdict, and the number of states that satisfy it.
    pub fn attack(
        &mut self,
        random: &mut Gen,
        honest: &Certificate,
        question: &Question,
        expected: &[(Verdict, usize)],
    ) {
        let Some(Ok(findings)) =
            forge(random, honest, self.mutate).map(|forged| validate(question, &forged))
        else {
            return self.rejected += 1;
        };
        for (index, (verdict, count)) in expected.iter().enumerate() {
            if let found @ (Verdict::Holds | Verdict::Fails) = findings.verdict(question, index) {
                assert_eq!(found, *verdict, "{question:?}");
                assert!(
                    findings
                        .satisfying(question, index)
                        .is_none_or(|states| states.len() == *count)
                );
                self.accepted += 1;
            }
        }
    }

    /// Guards against a campaign that never gets past the decoder, or never breaks anything.
    pub fn assert_mixed(&self) {
        assert!(self.accepted > families() && self.rejected > families());
    }
}

pub fn prove(random: &mut Gen, question: &Question) -> Certificate {
    let engine = if question.all_states() { ENGINES[0] } else { pick(random, &ENGINES[..2]) };
    check(question, &Options::default().engine(engine)).unwrap().certificate
}

/// The case with another edge, label, start, formula, fairness or deadlock mode.
pub fn vary(random: &mut Gen, case: &Case) -> Case {
    let (mut case, other) = (case.clone(), Case::arbitrary(random));
    let [state, next] = [(); 2].map(|()| below(random, case.labels.len()));
    match below(random, 7) {
        0 => case.successors[state].push(next),
        1 => _ = case.successors[state].pop(),
        2 => case.labels[state] ^= 1 + below(random, 3),
        3 => case.initial.push(state),
        4 => {
            case.formulas[0] = case.formulas[0]
                .subformula(pick(random, &case.formulas[0].ids().collect::<Vec<_>>()))
        }
        5 => case.fairness = other.fairness,
        _ => case.deadlocks = other.deadlocks,
    }
    let needs_infinite =
        !case.fairness.is_empty() || case.formulas.iter().any(|formula| !formula.is_ctl());
    match case.deadlocks {
        Deadlocks::Stop if needs_infinite => case.deadlocks = Deadlocks::Prune,
        Deadlocks::Refuse if case.successors.iter().any(Vec::is_empty) => {
            case.deadlocks = Deadlocks::Loop
        }
        _ => {}
    }
    case
}

#[test]
fn no_forgery_about_a_graph_is_believed() {
    let (random, mut tally) = (&mut Gen::from_size_and_seed(10, 7), Tally::new(mutate));
    for _ in 0..families() {
        let (case, all_states) = (Case::arbitrary(random), below(random, 3) == 0);
        let honest = prove(random, &case.question(all_states));
        for turn in 0..10 {
            let case = if turn < 3 { case.clone() } else { vary(random, &case) };
            let expect = |f| {
                (case.naive(|naive| naive.holds(f, &case.initial)).into(), case.satisfying(f).len())
            };
            let (question, expected) =
                (case.question(all_states), case.formulas.iter().map(expect).collect::<Vec<_>>());
            (0..FAMILY / 10).for_each(|_| tally.attack(random, &honest, &question, &expected));
        }
    }
    tally.assert_mixed();
}

#[test]
fn no_forgery_about_a_net_is_believed() {
    let (random, mut tally) = (&mut Gen::from_size_and_seed(10, 8), Tally::new(mutate));
    for _ in 0..families() {
        let (case, all_states) = (NetCase::arbitrary(random), below(random, 4) == 0);
        let honest = prove(random, &case.question(all_states));
        for turn in 0..10 {
            let case = if turn < 3 { case.clone() } else { case.vary(random) };
            let question = case.question(all_states);
            let expected = case.expected(&question);
            (0..FAMILY / 10).for_each(|_| tally.attack(random, &honest, &question, &expected));
        }
    }
    tally.assert_mixed();
}
