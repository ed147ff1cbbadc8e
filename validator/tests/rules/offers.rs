//! The rule `offer`. The goals that it derives are proved by the rules for explicit evidence.

use certl_certificate::explicit::{ExplicitProof, Inference, Lemma};
use certl_certificate::{
    Certificate, CheckCertificate, Conclusion, Evidence, Offer, Offered, Proof,
};
use certl_model::{
    Examination, Format, Model, Property, Quantity, Question, Settings, Settled, Source, Value,
    Verdict,
};
use certl_validator::offers::{Extended, derive};
use certl_validator::{Rejection, validate};

/// `t` moves the token from i to o. `dead` needs a token on the empty place e.
const NET: &str = "<place id='i' initialMarking='1'/><place id='o'/><place id='e'/>
    <transition id='t'/><arc source='i' target='t'/><arc source='t' target='o'/>
    <transition id='dead'/><arc source='e' target='dead'/><arc source='dead' target='e'/>";

fn model(more: &str) -> Model {
    Model::parse(&Source::new("m", format!("<net>{NET}{more}</net>")), Format::Pnml).unwrap()
}

fn bound(sum: &str) -> Property {
    Property::of_quantity("", format!("bound({sum})"), Quantity::Tokens(sum.into()))
}

fn offering(property: &Property, answer: Offered) -> Proof {
    let offer = Offer { subject: property.text.as_str().into(), answer };
    Proof { conclusions: Vec::new(), evidence: Evidence::Offer(offer) }
}

/// Offers an answer, and proves its last goal by a lemma on the empty siphon e, or on i + o.
fn check(property: Property, answer: Offered) -> Result<(Verdict, Option<Settled>), Rejection> {
    let question = Question::new(model(""), vec![property.clone()], Settings::default()).unwrap();
    let mut certificate = CheckCertificate::new(question.normal(), "stop");
    certificate.proofs.push(offering(&property, answer));
    let extended = Extended::new(&question, &certificate)?.question.into_owned();
    let goal = extended.goals().last().unwrap().unwrap().root;
    let is_breach = property.examination.is_some();
    let weights = if property.text == "bound(o)" { vec![(0, 1), (1, 1)] } else { Vec::new() };
    let linear = Inference::Linear { weights, factors: vec![(1, 1)], siphon: vec![2] };
    let inferences = vec![Inference::Jump(0), Inference::Cases(0), linear];
    let lemma = Lemma { formula: if is_breach { !goal } else { goal }, origin: None, inferences };
    let mut explicit = ExplicitProof { lemmas: vec![lemma], ..ExplicitProof::default() };
    explicit.states.widths = certl_certificate::Bytes(vec![0; 3]);
    let evidence = Evidence::Explicit(explicit);
    let proof = Proof { conclusions: vec![Conclusion::verdict(goal, !is_breach)], evidence };
    let proofs = vec![certificate.proofs.remove(0), proof];
    let certificate =
        CheckCertificate { proofs, ..CheckCertificate::new(extended.normal(), "stop") };
    let findings = validate(&question, &Certificate::Check(certificate))?;
    Ok((findings.verdict(&question, 0), findings.settled(0).cloned()))
}

#[test]
fn a_number_needs_the_proofs_of_both_its_goals() {
    let zero = Some(Settled::Value(Value::Finite(0)));
    assert_eq!(check(bound("e"), Offered::Number(0)), Ok((Verdict::Holds, zero)));
    // The bound holds each time, but nothing shows that it is reached.
    for (sum, number) in [("e", 1), ("o", 1), ("o", 2)] {
        let outcome = check(bound(sum), Offered::Number(number));
        assert!(matches!(outcome, Ok((Verdict::Unknown(_), None))), "{outcome:?}");
    }
    assert_eq!(check(bound("o"), Offered::Number(0)).unwrap_err().rule, "linear");
}

#[test]
fn a_breach_needs_the_proof_that_its_condition_fails() {
    let property = model("").examination(Examination::QuasiLiveness).unwrap();
    let breach = Settled::Breach("dead transition: `dead` can never fire".into());
    assert_eq!(check(property.clone(), Offered::Breach(1)), Ok((Verdict::Fails, Some(breach))));
    assert_eq!(check(property.clone(), Offered::Breach(0)).unwrap_err().rule, "linear");
    assert_eq!(check(property, Offered::Breach(2)).unwrap_err().rule, "offer");
}

#[test]
fn an_offer_must_fit_its_property() {
    let examine = |examination| model("").examination(examination).unwrap();
    let growth =
        |marking: &[(u32, u32)], place| Offered::Growth { marking: marking.to_vec(), place };
    let fits = |more: &str, property: &Property, offered: &Offered| {
        derive(&model(more), property, offered).is_some()
    };
    let sound = examine(Examination::Soundness);
    assert!(fits("", &sound, &growth(&[(0, 1)], 1)) && fits("", &bound("o"), &growth(&[], 1)));
    for (property, offered) in [
        (bound("o"), Offered::Infinity),
        (bound("o"), Offered::Breach(0)),
        (bound("o"), Offered::Number(u64::MAX)),
        // The place is not in the sum, or another one may outweigh it.
        (bound("o"), growth(&[], 0)),
        (bound("o - i"), growth(&[], 1)),
        // There is no such place, or one is listed twice so that the total would be wrong.
        (sound.clone(), growth(&[], 3)),
        (sound.clone(), growth(&[(3, 1)], 0)),
        (sound.clone(), growth(&[(0, 1), (0, 1)], 1)),
        (sound.clone(), Offered::Number(1)),
        (examine(Examination::Liveness), growth(&[], 1)),
        (examine(Examination::StableMarking), Offered::Breach(0)),
    ] {
        assert_eq!(check(property, offered.clone()).unwrap_err().rule, "offer", "{offered:?}");
    }
    // With these arcs, steps that led to more tokens once may not do so again.
    for kind in ["inhibitor", "reset"] {
        let arc = format!("<arc source='o' target='t' type='{kind}'/>");
        assert!(!fits(&arc, &sound, &growth(&[], 1)) && !fits(&arc, &bound("o"), &growth(&[], 1)));
    }
}

#[test]
fn growth_is_from_one_marking_to_a_larger_one() {
    let offered = Offered::Growth { marking: vec![(0, 2), (1, 1)], place: 1 };
    let obligation = derive(&model(""), &bound("o"), &offered).unwrap().obligations.remove(0);
    assert_eq!(
        (obligation.property.text.as_str(), obligation.holds),
        ("AG !(i >= 2 & o >= 1 & i + o + e <= 3 & EF (i >= 2 & o >= 1 & o >= 2))", false)
    );
}

#[test]
fn an_offer_comes_once_and_concludes_nothing() {
    let question = Question::new(model(""), vec![bound("e")], Settings::default()).unwrap();
    let rule = |proofs: Vec<Proof>| {
        let certificate =
            CheckCertificate { proofs, ..CheckCertificate::new(question.normal(), "stop") };
        validate(&question, &Certificate::Check(certificate)).map(drop).map_err(|error| error.rule)
    };
    let offer = offering(&bound("e"), Offered::Number(0));
    assert_eq!(rule(vec![offer.clone(), offering(&bound("o"), Offered::Infinity)]), Ok(()));
    assert_eq!(rule(vec![offer.clone(), offer.clone()]), Err("well_formed"));
    let conclusions = vec![Conclusion::verdict(certl_logic::NodeId::FALSE, true)];
    assert_eq!(rule(vec![Proof { conclusions, ..offer }]), Err("well_formed"));
}
