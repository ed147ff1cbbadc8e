//! The symbolic engine against the naive semantics and the other engines, and forgeries of its
//! certificates. Each random graph is written as an SMV program.

use certl_certificate::symbolic::{Claim, Layer, SetId, SymbolicProof};
use certl_certificate::{CheckCertificate, Conclusion, Evidence, Statement};
use certl_checker::{Engine, Options, check};
use certl_model::{Format, Model, Property, Question, Settings, Source, Verdict};
use quickcheck::{Arbitrary, Gen};

use crate::cases::{ATOMS, Case, below, pick, run};
use crate::engines::confirmed;
use crate::forgeries::{FAMILY, Tally, any, drop_or_repeat, families, nudge, nudge_id, vary};

/// The case's graph as a program. With `has_inputs`, an input chooses the successor.
pub fn question(case: &Case, has_inputs: bool) -> Question {
    let among = |name: &str, states: &mut dyn Iterator<Item = usize>| -> String {
        let cases: String = states.map(|state| format!(" | {name} = {state}")).collect();
        format!("(FALSE{cases})")
    };
    let mut text = format!("MODULE main VAR s : 0..{};\n", case.labels.len().max(2) - 1);
    text += &format!("INIT {}\n", among("s", &mut case.initial.iter().copied()));
    for (bit, atom) in ATOMS.iter().enumerate() {
        let mut states = (0..case.labels.len()).filter(|&s| case.labels[s] >> bit & 1 == 1);
        text += &format!("DEFINE {atom} := {};\n", among("s", &mut states));
    }
    text += if has_inputs { "IVAR to : 0..5; TRANS next(s) = to\n" } else { "" };
    for (state, successors) in case.successors.iter().enumerate() {
        let next =
            among(if has_inputs { "to" } else { "next(s)" }, &mut successors.iter().copied());
        text += &format!("TRANS s = {state} -> {next}\n");
    }
    let model = Model::parse(&Source::new("case.smv", text), Format::Smv).unwrap();
    let settings = Settings::default().deadlocks(case.deadlocks);
    let settings = case.fairness.iter().cloned().fold(settings, Settings::fair);
    let properties = case.formulas.iter().map(|f| Property::new("", f.clone())).collect();
    Question::new(model, properties, settings).unwrap()
}

pub fn verdicts(case: &Case) -> Vec<Verdict> {
    case.formulas.iter().map(|f| case.naive(|naive| naive.holds(f, &case.initial)).into()).collect()
}

#[test]
fn each_engine_gives_the_naive_verdicts_on_programs() {
    fn agree(case: Case, has_inputs: bool) {
        let (question, expected) = (question(&case, has_inputs), verdicts(&case));
        for engine in [Engine::Symbolic, Engine::Explicit, Engine::Local] {
            let findings = confirmed(&question, &Options::default().engine(engine));
            let found: Vec<Verdict> =
                (0..expected.len()).map(|index| findings.verdict(&question, index)).collect();
            assert_eq!(found, expected, "{engine:?}");
        }
    }
    run(9, 400, agree as fn(Case, bool));
}

/// The sets of a claim.
fn sets(claim: &mut Claim) -> Vec<&mut SetId> {
    match claim {
        Claim::Set(set) => vec![set],
        Claim::Chain(sets) => sets.iter_mut().collect(),
        Claim::Fair { invariant, chains } => {
            chains.iter_mut().flatten().chain([invariant]).collect()
        }
        Claim::Unfair(layers) => layers.iter_mut().map(|layer| &mut layer.states).collect(),
        _ => Vec::new(),
    }
}

/// Changes one field, unless the chosen kind of field is not there.
fn mutate(random: &mut Gen, certificate: &mut CheckCertificate) -> Option<()> {
    let proof = any(random, &mut certificate.proofs)?;
    let Evidence::Symbolic(evidence) = &mut proof.evidence else { return None };
    let SymbolicProof { order, turns, decisions, lemmas } = evidence;
    let set = SetId(below(random, 2 * decisions.len() + 2) as u32);
    match below(random, 16) {
        0..=2 => {
            let conclusion = any(random, &mut proof.conclusions)?;
            let holds = conclusion.statement == Statement::Fails;
            *conclusion = Conclusion::verdict(conclusion.formula, holds);
            // A forger would back the lie with a claim of the right kind.
            let lemma = any(random, lemmas)?;
            let layers = vec![Layer { states: set, constraint: pick(random, &[None, Some(0)]) }];
            lemma.formula = !lemma.formula;
            lemma.claim = match &lemma.claim {
                Claim::Fair { .. } => Claim::Unfair(layers),
                Claim::Unfair(_) => {
                    Claim::Fair { invariant: set, chains: vec![vec![set]; 1 + below(random, 2)] }
                }
                _ => pick(random, &[Claim::Set(set), Claim::Chain(vec![SetId::EMPTY, set])]),
            };
        }
        3..=6 => {
            let mut sets = sets(&mut any(random, lemmas)?.claim);
            **any(random, &mut sets)? = pick(random, &[set, SetId::ALL]);
        }
        7 => match &mut any(random, lemmas)?.claim {
            Claim::Chain(sets) => drop_or_repeat(random, sets)?,
            Claim::Fair { chains, .. } if bool::arbitrary(random) => {
                drop_or_repeat(random, chains)?
            }
            Claim::Fair { chains, .. } => {
                any(random, chains).and_then(|c| drop_or_repeat(random, c))?
            }
            Claim::Unfair(layers) if bool::arbitrary(random) => drop_or_repeat(random, layers)?,
            Claim::Unfair(layers) => {
                any(random, layers)?.constraint = pick(random, &[None, Some(0), Some(1), Some(2)]);
            }
            _ => {}
        },
        8 => any(random, lemmas).map(|lemma| nudge_id(random, &mut lemma.formula))?,
        9 => drop_or_repeat(random, lemmas)?,
        10 => any(random, decisions).map(|decision| decision.bit = nudge(random, decision.bit))?,
        11 => any(random, decisions).map(|decision| decision.low = !decision.low)?,
        12 => any(random, decisions)?.high = set,
        13 => {
            let [one, other] = [(); 2].map(|()| below(random, order.len()));
            order.swap(one, other);
        }
        14 => any(random, turns).map(|turn| turn.backward = nudge(random, turn.forward))?,
        _ => any(random, &mut proof.conclusions).map(|c| nudge_id(random, &mut c.formula))?,
    }
    Some(())
}

#[test]
fn no_forgery_about_a_program_is_believed() {
    let (random, mut tally) = (&mut Gen::from_size_and_seed(10, 10), Tally::new(mutate));
    for _ in 0..families() {
        let (case, has_inputs) = (Case::arbitrary(random), bool::arbitrary(random));
        let options = Options::default().engine(Engine::Symbolic);
        let honest = check(&question(&case, has_inputs), &options).unwrap().certificate;
        for turn in 0..5 {
            let case = if turn < 2 { case.clone() } else { vary(random, &case) };
            let expected: Vec<_> =
                verdicts(&case).into_iter().map(|verdict| (verdict, 0)).collect();
            let question = question(&case, has_inputs);
            (0..FAMILY / 5).for_each(|_| tally.attack(random, &honest, &question, &expected));
        }
    }
    tally.assert_mixed();
}
