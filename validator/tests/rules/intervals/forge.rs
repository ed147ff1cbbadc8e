//! Writes interval certificates about a net in which one token moves among the places `p0` to `p3`.

use certl_certificate::intervals::{Branch, Claim, Decision, IntervalProof, Lemma, Link};
use certl_certificate::symbolic::SetId;
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Proof};
use certl_logic::{Nnf, NodeId};
use certl_model::{Deadlocks, Format, Model, Question, Settings, Source};
use certl_validator::{Limits, Rejection, validate_within};

/// By transition, the place that the token leaves and the one that it enters. `p3` is a deadlock.
pub const DIAMOND: [(u32, u32); 5] = [(0, 1), (0, 2), (1, 0), (1, 3), (2, 3)];

#[derive(Clone)]
pub struct Forge {
    pub question: Question,
    pub conclusion: Conclusion,
    pub proof: IntervalProof,
    pub limits: Limits,
}

impl Forge {
    /// That a formula holds of the diamond, with the token on `p0`.
    pub fn new(formula: &str) -> Forge {
        Forge::with(&DIAMOND, formula, Deadlocks::Stop)
    }

    /// It starts with all that is true of the literals, so that a test need not claim those.
    pub fn with(moves: &[(u32, u32)], formula: &str, deadlocks: Deadlocks) -> Forge {
        let mut text = String::from(
            "<pnml><net id='n'><place id='p0'><initialMarking><text>1</text></initialMarking>\
             </place><place id='p1'/><place id='p2'/><place id='p3'/>",
        );
        for (t, (from, to)) in moves.iter().enumerate() {
            text += &format!(
                "<transition id='t{t}'/><arc source='p{from}' target='t{t}'/>\
                 <arc source='t{t}' target='p{to}'/>"
            );
        }
        let source = Source::new("n.pnml", text + "</net></pnml>");
        let mut model = Model::parse(&source, Format::Pnml).unwrap();
        let properties = vec![model.property(formula).unwrap()];
        let settings = Settings::default().deadlocks(deadlocks);
        let question = Question::new(model, properties, settings).unwrap();
        let conclusion = Conclusion::verdict(question.goals()[0].unwrap().root, true);
        let proof = IntervalProof { order: vec![0, 1, 2, 3], ..IntervalProof::default() };
        let mut forge = Forge { question, conclusion, proof, limits: Limits::default() };
        forge.claim_literals();
        forge
    }

    fn claim_literals(&mut self) {
        let question = self.question.clone();
        let semantics = question.semantics().unwrap();
        for (formula, node) in (0..).map(NodeId::new).zip(question.normal().nodes()) {
            let (Nnf::Atom(atom) | Nnf::NotAtom(atom)) = *node else { continue };
            let is_true = |&token: &u32| {
                let marking = [0, 1, 2, 3].map(|place| u32::from(place == token));
                semantics.holds(atom, &marking) == matches!(node, Nnf::Atom(_))
            };
            let claim = Claim::Set(self.set(&(0..4).filter(is_true).collect::<Vec<_>>()));
            self.proof.lemmas.push(Lemma { formula, claim });
        }
    }

    pub fn decide(&mut self, level: u32, branches: &[(u32, SetId)]) -> SetId {
        self.proof.decisions.push(Decision { level, branches: branches.len() as u32 });
        self.proof.branches.extend(branches.iter().map(|&(from, set)| Branch { from, set }));
        SetId(2 * self.proof.decisions.len() as u32)
    }

    /// The markings with one token, which is on one of these places.
    pub fn set(&mut self, places: &[u32]) -> SetId {
        let (mut no_token, mut one_token) = (SetId::ALL, SetId::EMPTY);
        for level in (0..4).rev() {
            let here = if places.contains(&level) { no_token } else { SetId::EMPTY };
            one_token = self.decide(level, &[(0, one_token), (1, here), (2, SetId::EMPTY)]);
            no_token = self.decide(level, &[(0, no_token), (1, SetId::EMPTY)]);
        }
        one_token
    }

    /// Adds a lemma about the property.
    pub fn claim(&self, claim: impl FnOnce(&mut Forge) -> Claim) -> Forge {
        let mut forge = self.clone();
        let claim = claim(&mut forge);
        forge.proof.lemmas.push(Lemma { formula: self.conclusion.formula, claim });
        forge
    }

    pub fn states(&self, places: &[u32]) -> Forge {
        self.claim(|forge| Claim::Set(forge.set(places)))
    }

    pub fn chain(&self, links: &[&[u32]]) -> Forge {
        self.hinted(&links.iter().map(|&places| (places, None)).collect::<Vec<_>>())
    }

    pub fn hinted(&self, links: &[(&[u32], Option<u32>)]) -> Forge {
        self.claim(|forge| {
            let link = |&(places, event)| Link { states: forge.set(places), event };
            Claim::Chain(links.iter().map(link).collect())
        })
    }

    pub fn change(&self, change: impl FnOnce(&mut Forge)) -> Forge {
        let mut forge = self.clone();
        change(&mut forge);
        forge
    }

    fn outcome(&self) -> Result<Option<bool>, Rejection> {
        let mut certificate = CheckCertificate::new(self.question.normal(), "");
        let evidence = Evidence::Intervals(self.proof.clone());
        certificate.proofs.push(Proof { conclusions: vec![self.conclusion], evidence });
        let certificate = Certificate::Check(certificate);
        let findings = validate_within(&self.question, &certificate, &self.limits)?;
        Ok(findings.holds(self.conclusion.formula))
    }

    #[track_caller]
    pub fn accepted(&self) {
        assert!(self.outcome().unwrap().is_some());
    }

    /// Asserts which rule is broken, and some words of the cause.
    #[track_caller]
    pub fn breaks(&self, rule: &str, cause: &str) {
        let rejection = self.outcome().unwrap_err();
        assert!(rejection.rule == rule && rejection.to_string().contains(cause), "{rejection}");
    }
}
