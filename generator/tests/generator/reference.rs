//! Holds certl, from the text of a question to its validated verdict, against the plain interpreter.
//!
//! `CERTL_TRIALS` sets the number of models, each with eight properties, and `CERTL_SEED` the seed.

use std::collections::BTreeMap;

use certl_checker::{Engine, Options};
use certl_generator::Random;
use certl_generator::reference::{Expected, Kind, Mode, Trial};
use certl_logic::Logic;
use certl_model::{Deadlocks, Format, Model, Question, Settings, Source, Verdict};

const KINDS: [Kind; 4] = [Kind::Program, Kind::Net, Kind::Program, Kind::Graph];

/// Each deadlock mode, without fairness and with it where paths are infinite.
const SETTINGS: [(Mode, bool); 7] = [
    (Mode::Refuse, false),
    (Mode::Refuse, true),
    (Mode::Loop, false),
    (Mode::Loop, true),
    (Mode::Prune, false),
    (Mode::Prune, true),
    (Mode::Stop, false),
];

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Explicit, Engine::Local, Engine::Symbolic];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn read(trial: &Trial, kind: Kind, mode: Mode) -> Result<Question, String> {
    let format = match kind {
        Kind::Graph => Format::Kripke,
        Kind::Net => Format::Pnml,
        Kind::Program => Format::Smv,
    };
    let deadlocks = match mode {
        Mode::Refuse => Deadlocks::Refuse,
        Mode::Loop => Deadlocks::Loop,
        Mode::Stop => Deadlocks::Stop,
        Mode::Prune => Deadlocks::Prune,
    };
    let mut model =
        Model::parse(&Source::new("model", &trial.model), format).map_err(|e| e.to_string())?;
    let mut properties = model.properties().to_vec();
    for line in &trial.formulas {
        properties.push(model.property(line).map_err(|error| error.to_string())?);
    }
    let mut settings = Settings::default().deadlocks(deadlocks).deny_warnings(true);
    for text in &trial.fairness {
        settings = settings.fair(model.formula(text, Logic::CtlStar).map_err(|e| e.to_string())?);
    }
    Question::new(model, properties, settings).map_err(|error| error.to_string())
}

/// What became of one trial on which the two agree.
enum Agreement {
    /// certl refuses a program for a fault, which may lie in a state that is never reached.
    Refused,
    Deadlock,
    /// The names of the properties, each with its verdict.
    Verdicts(Vec<(String, bool)>),
}

fn compare(trial: &Trial, kind: Kind, mode: Mode) -> Result<Agreement, String> {
    let (question, has_deadlock, verdicts) = match (read(trial, kind, mode), &trial.expected) {
        (Err(_), Expected::Refusal) => return Ok(Agreement::Refused),
        (Ok(_), Expected::Refusal) => return Err("certl reads a model that is not valid".into()),
        (Err(error), Expected::Answers { has_deadlock: true, .. })
            if mode == Mode::Refuse && error.starts_with("deadlock") =>
        {
            return Ok(Agreement::Deadlock);
        }
        (Err(error), _) if error.contains("cannot assign") || error.contains("out of range") => {
            return Ok(Agreement::Refused);
        }
        (Err(error), _) => return Err(format!("certl refuses it: {error}")),
        (Ok(question), Expected::Answers { has_deadlock, verdicts }) => {
            (question, *has_deadlock, verdicts)
        }
    };
    let is_refused = has_deadlock && mode == Mode::Refuse;
    for engine in ENGINES {
        if engine == Engine::Symbolic && kind == Kind::Graph {
            continue;
        }
        let fail = |what: String| format!("{engine:?}: {what}");
        let outcome =
            certl_checker::check(&question, &Options::default().engine(engine).threads(1));
        let outcome = outcome.map_err(|error| fail(error.to_string()))?.validated(&question);
        let findings = outcome.map_err(|rejection| fail(rejection.to_string()))?.findings;

        // On a net the symbolic engine has no method for fair paths, and leaves those goals open.
        let may_pass = engine == Engine::Symbolic && kind == Kind::Net;
        let sees_deadlock = match question.deadlock_free().or(question.hides_no_deadlock()) {
            Some(goal) => findings.holds(goal).map(|is_free| !is_free),
            None => Some(question.warnings().iter().any(|warning| warning.contains("deadlock"))),
        };
        if matches!(mode, Mode::Refuse | Mode::Prune) && sees_deadlock != Some(has_deadlock) {
            return Err(fail(format!("is there a deadlock? {sees_deadlock:?}")));
        }
        for (name, holds) in verdicts.iter().filter(|_| !is_refused) {
            let index = question.properties().iter().position(|property| property.name == *name);
            let found = findings.verdict(&question, index.ok_or_else(|| format!("no `{name}`"))?);
            let is_passed = matches!(&found, Verdict::Unknown(why) if why.contains("no method"));
            if found != Verdict::from(*holds) && !(may_pass && is_passed) {
                return Err(fail(format!("`{name}` gets {found:?}")));
            }
        }
    }
    Ok(if is_refused { Agreement::Deadlock } else { Agreement::Verdicts(verdicts.clone()) })
}

#[test]
fn every_engine_agrees_with_the_interpreter_in_every_setting() {
    let (seed, trials) = (setting("CERTL_SEED", 0), setting("CERTL_TRIALS", 1400));
    let (mut covered, mut differences) = (BTreeMap::new(), Vec::new());
    let (mut refused, mut deadlocks) = (0, 0);
    for number in 0..trials {
        let kind = KINDS[number as usize % KINDS.len()];
        let (mode, is_fair) = SETTINGS[number as usize % SETTINGS.len()];
        let trial = Trial::generate(&mut Random::nth(seed, number), kind, mode, is_fair);
        match compare(&trial, kind, mode) {
            Ok(Agreement::Refused) => refused += 1,
            Ok(Agreement::Deadlock) => deadlocks += 1,
            Ok(Agreement::Verdicts(verdicts)) => {
                for (name, holds) in verdicts {
                    let logic = name.trim_end_matches(char::is_numeric).to_owned();
                    *covered.entry((kind, mode, is_fair, logic, holds)).or_insert(0) += 1;
                }
            }
            Err(difference) => {
                let Trial { model, formulas, fairness, .. } = trial;
                let formulas = formulas.join("\n");
                differences.push(format!(
                    "trial {number} under {mode:?}: {difference}\n{model}{formulas}\nfair: {fairness:?}\n"
                ));
            }
        }
    }
    let compared: u64 = covered.values().sum();
    println!("{compared} properties agree; {refused} models refused, {deadlocks} for a deadlock");
    let count = differences.len();
    differences.sort_by_key(String::len);
    differences.truncate(3);
    assert!(count == 0, "{count} of {trials} trials differ, such as\n{}", differences.join("\n"));
    assert!(refused * 10 < trials, "{refused} models are refused");
    // Both verdicts of three logics in six settings and of CTL in one, and of a program's invariants.
    assert_eq!(covered.len(), 2 * (3 * (3 * 6 + 1) + 7), "{covered:?}");
}

/// In these, `running` is not declared, and no step evaluates it.
#[test]
fn an_undeclared_name_is_refused_even_where_it_is_never_evaluated() {
    for number in [3790, 5104, 63_446, 95_828] {
        let kind = KINDS[number as usize % KINDS.len()];
        let (mode, is_fair) = SETTINGS[number as usize % SETTINGS.len()];
        let trial = Trial::generate(&mut Random::nth(0, number), kind, mode, is_fair);
        assert!(matches!(compare(&trial, kind, mode), Ok(Agreement::Refused)), "{}", trial.model);
    }
}

/// The interpreter is worth something only as long as it stands on nothing of certl's.
#[test]
fn the_interpreter_uses_no_other_crate_of_ours() {
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let below = |folder| source.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let single = ["petri.rs", "temporal.rs", "random.rs"].map(|name| source.join(name));
    for file in below("reference").chain(below("program")).chain(single) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains("certl_"), "{}", file.display());
        let own = ["Random;", "petri::", "program::", "temporal::"];
        for used in text.split("crate::").skip(1) {
            assert!(own.iter().any(|name| used.starts_with(name)), "{}", file.display());
        }
    }
}
