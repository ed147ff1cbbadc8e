//! Writes certificates from short descriptions.

use certl_certificate::explicit::{
    Claim, ExplicitProof, Inference, Layer, Layout, Lemma, StateList,
};
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Proof, Statement};
use certl_logic::NodeId;
use certl_model::{Deadlocks, Format, Model, Question, Settings, Source, Verdict};
use certl_validator::{Rejection, validate};

#[derive(Clone)]
pub struct Forge {
    pub question: Question,
    pub conclusions: Vec<Conclusion>,
    pub proof: ExplicitProof,
}

pub fn question(text: &str, formula: &str, settings: Settings) -> Question {
    let format = match text.as_bytes()[0] {
        b'<' => Format::Pnml,
        b'M' => Format::Smv,
        _ => Format::Kripke,
    };
    let mut model = Model::parse(&Source::new("m", text), format).unwrap();
    let property = model.property(formula).unwrap();
    Question::new(model, vec![property], settings).unwrap()
}

impl Forge {
    /// That a formula holds under `--deadlocks stop`, with all states of a graph listed.
    pub fn new(model: &str, formula: &str) -> Forge {
        Forge::with(model, formula, Settings::default().deadlocks(Deadlocks::Stop))
    }

    pub fn with(model: &str, formula: &str, settings: Settings) -> Forge {
        let question = question(model, formula, settings);
        let conclusions = vec![Conclusion::verdict(question.goals()[0].unwrap().root, true)];
        let states: Vec<Vec<u32>> = match question.model() {
            Model::Kripke(kripke) => kripke.states().map(|state| vec![state.0]).collect(),
            _ => Vec::new(),
        };
        Forge { question, conclusions, proof: ExplicitProof::default() }.states(&states)
    }

    /// Lists these states, in this order.
    pub fn states(mut self, states: &[impl AsRef<[u32]>]) -> Forge {
        let layout = Layout::new(&vec![20; self.question.semantics().unwrap().bounds().len()]);
        let packed: Vec<Vec<u64>> =
            states.iter().map(|state| layout.pack(state.as_ref()).unwrap()).collect();
        self.proof.states = StateList::new(&layout, packed.iter().map(Vec::as_slice));
        self
    }

    /// The formula of the question that prints as this text.
    pub fn id(&self, text: &str) -> NodeId {
        let normal = self.question.normal();
        let mut ids = (0..normal.nodes().len() as u32).map(NodeId::new);
        let all: Vec<String> = ids.clone().map(|id| normal.excerpt(id, 200)).collect();
        ids.find(|id| all[id.index()] == text).unwrap_or_else(|| panic!("no `{text}` in {all:?}"))
    }

    /// Claims a formula, in place of any earlier claim.
    pub fn layers(mut self, text: &str, layers: Vec<Layer>) -> Forge {
        let formula = self.id(text);
        self.proof.claims.retain(|claim| claim.formula != formula);
        self.proof.claims.push(Claim { formula, layers });
        self
    }

    pub fn set(self, text: &str, states: &[u32]) -> Forge {
        let layer = self.layer(&[], states, &[]);
        self.layers(text, vec![layer])
    }

    pub fn ranked(self, text: &str, states: &[u32], ranks: &[u64]) -> Forge {
        let layer = self.layer(&[], states, &[ranks]);
        self.layers(text, vec![layer])
    }

    pub fn layer(&self, future: &[&str], states: &[u32], rankings: &[&[u64]]) -> Layer {
        Layer {
            future: future.iter().map(|text| self.id(text)).collect(),
            past: None,
            states: states.iter().copied().collect(),
            rankings: rankings.iter().map(|ranks| ranks.iter().copied().collect()).collect(),
        }
    }

    pub fn lemma(mut self, text: &str, origin: Option<u32>, inferences: &[Inference]) -> Forge {
        self.proof.lemmas.push(Lemma {
            formula: self.id(text),
            origin,
            inferences: inferences.to_vec(),
        });
        self
    }

    pub fn concluding(mut self, statements: &[Statement]) -> Forge {
        let formula = self.conclusions[0].formula;
        self.conclusions =
            statements.iter().map(|&statement| Conclusion { formula, statement }).collect();
        self
    }

    pub fn certificate(&self) -> Certificate {
        let mut certificate = CheckCertificate::new(self.question.normal(), "");
        let evidence = Evidence::Explicit(self.proof.clone());
        certificate.proofs.push(Proof { conclusions: self.conclusions.clone(), evidence });
        Certificate::Check(certificate)
    }

    pub fn verdict_on(&self, question: &Question) -> Result<Verdict, Rejection> {
        validate(question, &self.certificate()).map(|findings| findings.verdict(question, 0))
    }

    /// Asserts that the conclusions are accepted.
    #[track_caller]
    pub fn accepted(self) -> Forge {
        let findings = validate(&self.question, &self.certificate()).unwrap();
        let first = self.conclusions[0];
        assert_eq!(findings.holds(first.formula), Some(first.statement == Statement::Holds));
        self
    }

    /// Asserts which rule is broken, and at which state if one is named.
    #[track_caller]
    pub fn breaks(&self, rule: &str, state: &str) -> Rejection {
        let rejection = self.verdict_on(&self.question).unwrap_err();
        assert_eq!(
            (rejection.rule, rejection.state.as_deref().unwrap_or("")),
            (rule, state),
            "{rejection}"
        );
        rejection
    }
}
