//! The rules for a proof that brings its own path.

use certl_certificate::explicit::{Claim, ExplicitProof, Layout, Lemma, Numbers, StateList};
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Proof, Witness};
use certl_logic::Nnf;
use certl_model::{Deadlocks, Format, Model, Question, Settings, Source};
use certl_validator::{Limits, Rejection, validate_within};

/// It counts round while `go` is set. The 2⁶⁴ values of `noise` are too many steps to list.
const COUNTER: &str = "MODULE main VAR s : 0..3; IVAR go : boolean; noise : word[64];
    ASSIGN init(s) := 0; next(s) := go ? (s + 1) mod 4 : s;";

#[derive(Clone)]
struct Forge {
    question: Question,
    conclusion: Conclusion,
    witness: Witness,
    limits: Limits,
}

/// That a formula of one operator and one atom fails on a path of values of `s` and `go`. Its
/// negation is claimed for `claimed`, with ranks that fall as `s` grows, and the literal for `with`.
fn against(formula: &str, path: &[(u32, bool)], claimed: &[u32], with: &[u32]) -> Forge {
    let mut model = Model::parse(&Source::new("m", COUNTER), Format::Smv).unwrap();
    let properties = vec![model.property(formula).unwrap()];
    let settings = Settings::default().deadlocks(Deadlocks::Stop);
    let question = Question::new(model, properties, settings).unwrap();
    let goal = question.goals()[0].unwrap().root;
    let node = question.normal().node(!goal);
    let ranks = claimed.iter().map(|&s| u64::from(3 - s)).collect();
    let ranks = matches!(node, Nnf::EU(..)).then_some(ranks);
    let claims = vec![
        Claim::new(!goal, claimed.iter().copied().collect(), ranks),
        Claim::new(node.operands().last().unwrap(), with.iter().copied().collect(), None),
    ];
    let listed: Vec<[u64; 1]> =
        (0..=*claimed.iter().chain(with).max().unwrap()).map(|s| [s.into()]).collect();
    let states = StateList::new(&Layout::fitting(&[3]), listed.iter().map(|state| &state[..]));
    let proof = ExplicitProof { states, claims, lemmas: Vec::new(), depths: Numbers::default() };
    let frame = |&(s, go): &(u32, bool)| [&[s & 1 == 1, s & 2 == 2, go][..], &[true; 64]].concat();
    let witness = Witness::new(&path.iter().map(frame).collect::<Vec<_>>(), proof);
    Forge {
        question,
        conclusion: Conclusion::verdict(goal, false),
        witness,
        limits: Limits::default(),
    }
}

impl Forge {
    fn outcome(&self) -> Result<Option<bool>, Rejection> {
        let mut certificate = CheckCertificate::new(self.question.normal(), "");
        let evidence = Evidence::Witness(self.witness.clone());
        certificate.proofs.push(Proof { conclusions: vec![self.conclusion], evidence });
        let findings =
            validate_within(&self.question, &Certificate::Check(certificate), &self.limits)?;
        Ok(findings.holds(self.conclusion.formula))
    }

    fn change(mut self, change: impl FnOnce(&mut Forge)) -> Forge {
        change(&mut self);
        self
    }

    #[track_caller]
    fn breaks(&self, rule: &str, cause: &str) {
        let rejection = self.outcome().unwrap_err();
        assert!(rejection.rule == rule && rejection.cause.contains(cause), "{rejection}");
    }
}

fn counting(path: &[(u32, bool)]) -> Forge {
    against("AG s != 2", path, &[0, 1, 2], &[2])
}

const TO_TWO: [(u32, bool); 3] = [(0, true), (1, true), (2, false)];

#[test]
fn path() {
    assert_eq!(counting(&TO_TWO).outcome(), Ok(Some(false)));
    counting(&TO_TWO[1..]).breaks("path", "not initial");
    counting(&[(0, true), (2, true)]).breaks("path", "no such step");
    counting(&[(0, true), (1, false), (2, true)]).breaks("path", "no such step");
    counting(&[]).breaks("path", "no frame");
    for frame in 0..3 {
        let short = counting(&TO_TWO).change(|forge| _ = forge.witness.frames[frame].0.pop());
        short.breaks("path", "number of bits");
    }
}

#[test]
fn the_claims_have_only_the_steps_of_the_path() {
    counting(&TO_TWO[..2]).breaks("exists_until", "no successor");
}

#[test]
fn witness() {
    // Each of these is true of the path, and false of the program.
    against("EX s = 0", &TO_TWO, &[0], &[1]).breaks("witness", "all successors");
    against("EF s = 1", &[(0, false), (0, false)], &[0], &[0]).breaks("witness", "all successors");
    let holds =
        |forge: &mut Forge| forge.conclusion = Conclusion::verdict(forge.conclusion.formula, true);
    counting(&TO_TWO).change(holds).breaks("witness", "only show that a goal fails");
    let with_lemma = counting(&TO_TWO).change(|forge| {
        let formula = !forge.conclusion.formula;
        forge.witness.proof.lemmas.push(Lemma { formula, origin: None, inferences: Vec::new() });
    });
    with_lemma.breaks("witness", "a lemma");
}

#[test]
fn the_end_of_the_path_is_no_deadlock() {
    let staying = |path| against("AF s = 2", path, &[0, 1], &[0, 1]);
    assert_eq!(staying(&[(0, true), (1, false), (1, false)]).outcome(), Ok(Some(false)));
    staying(&TO_TWO[..2]).breaks("witness", "does not leave");
}

#[test]
fn a_long_path_counts_against_the_limits() {
    let long = counting(&[&[(0, false); 1000][..], &TO_TWO].concat());
    assert_eq!(long.outcome(), Ok(Some(false)));
    long.change(|forge| forge.limits.memory = 100_000).breaks("limit", "");
}
