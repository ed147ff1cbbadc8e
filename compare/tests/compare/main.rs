//! Holds the search and the rules against the definitions of the relations.

mod agreement;
mod forgeries;
mod naive;
mod scale;

use certl_certificate::Certificate;
use certl_model::comparison::{Comparison, Relation, Viewpoint};
use certl_model::{Deadlocks, Format, Model, Source};
use certl_report::Likeness;
use certl_validator::Rejection;

fn model(text: &str) -> Model {
    Model::parse(&Source::new("model", format!("atoms p, q\n{text}")), Format::Kripke).unwrap()
}

fn comparison(left: &str, right: &str, relation: Relation, deadlocks: Deadlocks) -> Comparison {
    let mut viewpoint = Viewpoint::new(relation);
    viewpoint.deadlocks = Some(deadlocks);
    Comparison::new(("left".into(), model(left)), ("right".into(), model(right)), &viewpoint)
        .unwrap()
}

fn validate(comparison: &Comparison, certificate: &Certificate) -> Result<Likeness, Rejection> {
    let stored = Certificate::from_bytes(&certificate.to_bytes()).unwrap();
    certl_validator::comparison::validate(comparison, &stored, &Default::default())
}

fn search(comparison: &Comparison) -> Certificate {
    certl_compare::compare(comparison, &certl_checker::Options::default().threads(1)).unwrap()
}
