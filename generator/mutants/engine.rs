//! Puts a suite to one engine with the validator left out. `measure.py` builds this as an example
//! of a copy of the checker that has its mutants.

use std::path::Path;

use certl_checker::{Options, check};
use certl_model::{Model, Question, Settings};

/// Takes an engine and a suite, and reads lines `FILE VERDICT`. Prints each case's number before it
/// is begun, and at the end the mutants whose function has run.
fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let options = Options::default().engine(arguments[1].parse().unwrap()).threads(1);
    for (index, line) in std::io::stdin().lines().map(Result::unwrap).enumerate() {
        println!("{}", index + 1);
        let (file, verdict) = line.split_once(' ').unwrap();
        let (model, _) = Model::read(&Path::new(&arguments[2]).join(file), None).unwrap();
        let properties = model.properties().to_vec();
        let question = Question::new(model, properties, Settings::default()).unwrap();
        let found = check(&question, &options).unwrap().findings.verdict(&question, 0);
        if found != (verdict == "holds").into() {
            return;
        }
    }
    println!("{:?}", certl_checker::mutants::reached());
}
