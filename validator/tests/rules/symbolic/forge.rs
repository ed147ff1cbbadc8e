//! Writes symbolic certificates about programs whose one state variable is `s : 0..3`.

use certl_certificate::symbolic::{Claim, Decision, Layer, Lemma, SetId, SymbolicProof};
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Proof, Statement};
use certl_logic::NodeId;
use certl_model::{Deadlocks, Format, Model, Question, Settings, Source};
use certl_validator::{Rejection, validate};

/// A program with these successors for each state. It starts in state 0.
pub fn graph(successors: [&[u32]; 4], rest: &str) -> String {
    let edge = |(from, row): (usize, &[u32])| -> String {
        row.iter().map(|to| format!(" | s = {from} & next(s) = {to}")).collect()
    };
    let edges: String = successors.into_iter().enumerate().map(edge).collect();
    format!("MODULE main VAR s : 0..3; INIT s = 0 TRANS FALSE{edges} {rest}")
}

#[derive(Clone)]
pub struct Forge {
    pub question: Question,
    pub conclusion: Conclusion,
    pub proof: SymbolicProof,
}

impl Forge {
    /// That a formula holds under `--deadlocks stop`.
    pub fn new(program: &str, formula: &str) -> Forge {
        Forge::with(program, formula, Deadlocks::Stop, &[])
    }

    pub fn with(program: &str, formula: &str, deadlocks: Deadlocks, fairness: &[&str]) -> Forge {
        let mut model = Model::parse(&Source::new("m", program), Format::Smv).unwrap();
        let property = model.property(formula).unwrap();
        let mut settings = Settings::default().deadlocks(deadlocks);
        for constraint in fairness {
            settings = settings.fair(model.property(constraint).unwrap().formula.unwrap());
        }
        let Model::Smv(smv) = &model else { unreachable!() };
        let order = (0..smv.circuit().bits()).collect();
        let question = Question::new(model, vec![property], settings).unwrap();
        let conclusion = Conclusion::verdict(question.goals()[0].unwrap().root, true);
        Forge { question, conclusion, proof: SymbolicProof { order, ..SymbolicProof::default() } }
    }

    /// Makes room for one bit of an automaton. In a set, state `4 + s` is then `s` with that bit.
    pub fn with_automaton(mut self) -> Forge {
        self.proof.order.insert(0, self.proof.order.len() as u32);
        self
    }

    /// The property, without the disjunct for states that have no path.
    pub fn formula(&self) -> NodeId {
        self.question.goals()[0].unwrap().formula
    }

    /// The set of these states, as a full decision tree whose root has the last bit.
    pub fn set(&mut self, states: &[u32]) -> SetId {
        let bits = if self.proof.order[0] == 2 { 3 } else { 2 };
        let leaf = |state| if states.contains(&state) { SetId::ALL } else { SetId::EMPTY };
        let mut sets: Vec<SetId> = (0..1 << bits).map(leaf).collect();
        for bit in 0..bits {
            let decide = |pair: &[SetId]| Decision { bit, low: pair[0], high: pair[1] };
            sets = sets.chunks(2).map(|pair| self.proof.add(decide(pair))).collect();
        }
        sets[0]
    }

    fn sets(&mut self, chain: &[&[u32]]) -> Vec<SetId> {
        chain.iter().map(|states| self.set(states)).collect()
    }

    /// Adds a lemma about the property, or about its negation if that is the conclusion.
    pub fn claim(&self, claim: impl FnOnce(&mut Forge) -> Claim) -> Forge {
        let mut forge = self.clone();
        let holds = self.conclusion.statement == Statement::Holds;
        let formula = if holds { self.formula() } else { !self.formula() };
        let claim = claim(&mut forge);
        forge.proof.lemmas.push(Lemma { formula, claim });
        forge
    }

    pub fn states(&self, states: &[u32]) -> Forge {
        self.claim(|forge| Claim::Set(forge.set(states)))
    }

    pub fn chain(&self, chain: &[&[u32]]) -> Forge {
        self.claim(|forge| Claim::Chain(forge.sets(chain)))
    }

    pub fn fair(&self, invariant: &[u32], chains: &[&[&[u32]]]) -> Forge {
        self.claim(|forge| Claim::Fair {
            invariant: forge.set(invariant),
            chains: chains.iter().map(|chain| forge.sets(chain)).collect(),
        })
    }

    pub fn unfair(&self, layers: &[(&[u32], Option<u32>)]) -> Forge {
        self.claim(|forge| {
            let layer = |&(states, constraint)| Layer { states: forge.set(states), constraint };
            Claim::Unfair(layers.iter().map(layer).collect())
        })
    }

    /// Adds the lemma that a path goes on forever from each state, which `fails` needs.
    pub fn with_endless_paths(mut self) -> Forge {
        let operands = self.question.normal().node(!self.conclusion.formula).operands();
        let formula = operands.last().unwrap();
        let claim = Claim::Fair { invariant: SetId::ALL, chains: vec![vec![SetId::ALL]] };
        self.proof.lemmas.push(Lemma { formula, claim });
        self
    }

    pub fn concluding(mut self, statement: Statement) -> Forge {
        self.conclusion.statement = statement;
        self
    }

    pub fn certificate(&self) -> Certificate {
        let mut certificate = CheckCertificate::new(self.question.normal(), "");
        let evidence = Evidence::Symbolic(self.proof.clone());
        certificate.proofs.push(Proof { conclusions: vec![self.conclusion], evidence });
        Certificate::Check(certificate)
    }

    pub fn outcome(&self) -> Result<Option<bool>, Rejection> {
        let findings = validate(&self.question, &self.certificate())?;
        Ok(findings.holds(self.conclusion.formula))
    }

    #[track_caller]
    pub fn accepted(&self) {
        assert_eq!(self.outcome(), Ok(Some(self.conclusion.statement == Statement::Holds)));
    }

    /// Asserts which rule is broken, and at which value of `s` if a state is named.
    #[track_caller]
    pub fn breaks(&self, rule: &str, state: Option<u32>) {
        let rejection = self.outcome().unwrap_err();
        let expected = (rule, state.map(|state| format!("s = {state}")));
        assert_eq!((rejection.rule, rejection.state.clone()), expected, "{rejection}");
    }
}
