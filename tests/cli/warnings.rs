//! A gate is not green for a wrong reason: hidden deadlocks, and `--deny-warnings`.

use certl::certificate::Certificate;

use crate::Folder;

const JAMS: &str = "MODULE main VAR mode : {idle, busy, jammed}; ASSIGN init(mode) := idle;
TRANS (mode = idle & next(mode) = busy) | (mode = busy & next(mode) in {idle, jammed})
SPEC AG mode != jammed";

const RUNS: &str = "MODULE main VAR mode : {idle, busy, jammed}; ASSIGN init(mode) := idle;
TRANS (mode = idle & next(mode) = busy) | (mode = busy & next(mode) = idle)
SPEC AG mode != jammed";

#[test]
fn a_deadlock_that_prune_hides_is_reported_with_its_path() {
    let graph = "init a\na {ok} -> a, b\nb {}\nspec AG ok";
    let folder = Folder::with(&[("m.smv", JAMS), ("m.kripke", graph)]);
    for engine in ["auto", "explicit", "local", "symbolic"] {
        let ran = folder.certl("check m.smv --engine", &[engine]).expect(0, "hides a deadlock");
        assert!(ran.err.contains("2  mode = jammed"), "{engine}: {ran:?}");
    }
    folder.certl("check m.kripke --deadlocks prune", &[]).expect(0, "reached by a -> b");
    let net = crate::corpus("nets/philosophers.pnml");
    folder.certl("check -f TRUE --deadlocks prune", &[&net]).expect(0, "3  [left");
}

#[test]
fn a_denied_warning_turns_only_a_pass_into_a_failure() {
    let folder = Folder::with(&[("m.smv", JAMS), ("runs.smv", RUNS)]);
    for program in ["", "validate"] {
        let run = |line: &str| folder.certl(&format!("{program} check {line}"), &[]);
        run("m.smv --certificate c").expect(0, "hides a deadlock");
        run("m.smv --certificate c --deny-warnings").expect(1, "warnings are denied");
        run("m.smv --certificate c --deny-warnings --output junit").expect(1, "failures=\"1\"");
        assert_eq!(run("runs.smv --certificate r --deny-warnings").expect(0, "1 holds").err, "");
    }
    let unsettled = "validate check m.smv --certificate c --deny-warnings -f";
    folder.certl(unsettled, &["EF mode = busy"]).expect(3, "unknown");
    folder.certl("valid p|!p --model none --deny-warnings", &[]).expect(1, "no model to write");
}

/// Whichever conclusions are cut from the certificate of a model with a fault, the gate stays shut.
#[test]
fn leaving_a_proof_out_does_not_open_the_gate() {
    let unfair_start = "MODULE main FROZENVAR x : boolean; FAIRNESS x SPEC AG x";
    for model in [JAMS, unfair_start] {
        let folder = Folder::with(&[("m.smv", model)]);
        folder.certl("check m.smv --certificate c --deny-warnings", &[]).expect(1, "1 holds");
        let bytes = std::fs::read(folder.path("c")).unwrap();
        let Ok(Certificate::Check(whole)) = Certificate::from_bytes(&bytes) else { panic!() };
        let conclusions: usize = whole.proofs.iter().map(|proof| proof.conclusions.len()).sum();
        let mut silenced = 0;
        for kept in 0..1_u32 << conclusions {
            let (mut cut, mut bits) = (whole.clone(), 0..);
            for proof in &mut cut.proofs {
                proof.conclusions.retain(|_| kept >> bits.next().unwrap() & 1 == 1);
            }
            std::fs::write(folder.path("cut"), Certificate::Check(cut).to_bytes()).unwrap();
            let lenient = folder.certl("validate check m.smv --certificate cut", &[]);
            let gate = folder.certl("validate check m.smv --certificate cut --deny-warnings", &[]);
            assert_ne!(gate.code, 0, "{model} {kept:b}");
            silenced += usize::from(lenient.code == 0 && lenient.err.is_empty());
        }
        assert!(model != JAMS || silenced > 0, "no cut hid the deadlock, so nothing was tested");
    }
}
