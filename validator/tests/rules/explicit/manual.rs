//! The corners that docs/certificates.md spells out, and its worked certificate.

use certl_certificate::Statement::{Fails, Holds, Partition};
use certl_certificate::explicit::Inference::{Cases, Linear};
use certl_certificate::explicit::{Members, Numbers};
use certl_certificate::{Bytes, Certificate, Conclusion};
use certl_logic::NodeId;
use certl_model::{Deadlocks, Settings, Verdict};
use certl_validator::validate;
use sha2::{Digest, Sha256};

use super::forge::{Forge, question};
use super::lemmas::SHUTTLE;

const MANUAL: &str = include_str!("../../../../docs/certificates.md");

/// The text of the manual's first block in this language.
fn block(language: &str) -> &'static str {
    let (_, rest) = MANUAL.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

/// The bytes of the worked certificate, line by line, each with its comment.
fn worked() -> Vec<(Vec<u8>, &'static str)> {
    let line = |line: &'static str| {
        let (hex, comment) = line.split_once('#').unwrap_or((line, ""));
        let bytes = hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap());
        (bytes.collect(), comment.trim())
    };
    block("hex").lines().map(line).collect()
}

fn verdict(file: &[u8]) -> Result<Verdict, String> {
    let question = question(block("kripke"), "EF q", Settings::default());
    let certificate = Certificate::from_bytes(file).map_err(|fault| fault.to_string())?;
    let findings = validate(&question, &certificate).map_err(|rejection| rejection.to_string())?;
    Ok(findings.verdict(&question, 0))
}

/// The verdict with other bytes in the line whose comment starts so, and a checksum to match.
fn with(comment: &str, bytes: &[u8]) -> Result<Verdict, String> {
    let mut lines = worked();
    lines.iter_mut().find(|line| line.1.starts_with(comment)).unwrap().0 = bytes.to_vec();
    let file: Vec<u8> = lines.into_iter().flat_map(|line| line.0).collect();
    let contents = &file[..file.len() - 32];
    verdict(&[contents, &Sha256::digest(contents)].concat())
}

#[test]
fn the_worked_certificate_is_valid_and_is_what_the_encoder_writes() {
    let file: Vec<u8> = worked().into_iter().flat_map(|line| line.0).collect();
    assert_eq!(verdict(&file), Ok(Verdict::Holds));
    assert_eq!(Certificate::from_bytes(&file).unwrap().to_bytes(), file);
    let rejection = with("one ranking", &[1, 2, 0, 0]).unwrap_err();
    assert!(MANUAL.contains(&rejection), "{rejection}");
}

#[test]
fn a_small_number_may_take_any_form_that_its_type_has() {
    let forms: [&[u8]; 4] =
        [&[251, 2, 0], &[252, 2, 0, 0, 0], &[253, 2, 0, 0, 0, 0, 0, 0, 0], &[254, 2]];
    let decodes = |comment, form: &[u8]| {
        let padding = if form[0] == 254 { 15 } else { 0 };
        with(comment, &[form, &vec![0; padding]].concat()).is_ok()
    };
    assert_eq!(forms.map(|form| decodes("two states", form)), [true, true, false, false]);
    assert_eq!(forms.map(|form| decodes("two claims", form)), [true, true, true, false]);
    // A variant's number is a `u32`, and the tag of an optional is one byte.
    assert!(with("Explicit", &[252, 0, 0, 0, 0]).is_ok());
    assert!(with("Explicit", &[253, 0, 0, 0, 0, 0, 0, 0, 0]).is_err());
    assert!(with("one layer", &[1, 0, 251, 0, 0]).is_err());
}

#[test]
fn a_number_in_leb128_may_be_padded_to_ten_bytes() {
    let one = |length: usize, last: u8| {
        let bytes = [vec![0x81], vec![0x80; length - 2], vec![last]].concat();
        Numbers(Bytes(bytes)).iter().next().unwrap().ok()
    };
    assert_eq!([one(2, 0), one(10, 0), one(11, 0)], [Some(1), Some(1), None]);
    assert_eq!([one(10, 1), one(10, 2)], [Some((1 << 63) + 1), None]);
    assert_eq!(with("one ranking", &[1, 3, 0x81, 0, 0]), Ok(Verdict::Holds));
}

#[test]
fn no_run_passes_the_end_but_a_bitmap_may() {
    let with_members = |members: Members| {
        let mut forge = Forge::new("init a\na {p}\nb", "p").set("p", &[0]);
        forge.proof.claims[0].layers[0].states = members;
        forge
    };
    let runs = |lengths: &[u64]| with_members(Members::Runs(lengths.iter().copied().collect()));
    runs(&[0, 1]).accepted();
    runs(&[0, 0, 0, 1, 1, 0]).accepted();
    runs(&[0, 1, 2]).breaks("well_formed", "");
    with_members(Members::Bitmap(Bytes(vec![1, 0, 0]))).accepted();
}

#[test]
fn path_is_no_goal_when_it_is_true() {
    let denying_path = |deadlocks| {
        let mut forge =
            Forge::with("init a\na {p} -> a", "p", Settings::default().deadlocks(deadlocks));
        let formula = forge.question.has_path().unwrap_or(NodeId::TRUE);
        forge.conclusions = vec![Conclusion { formula, statement: Fails }];
        forge
    };
    let forge = denying_path(Deadlocks::Loop);
    assert!(matches!(forge.verdict_on(&forge.question), Ok(Verdict::Unknown(_))));
    denying_path(Deadlocks::Prune).breaks("fails", "");
}

#[test]
fn a_claim_about_what_was_folded_away_is_checked() {
    let model = "init a\na {p} -> a\nb {q}";
    let forge = Forge::new(model, "p | (EX q & FALSE)").set("p", &[0]).accepted();
    let false_claim = forge.set("EX q", &[0]);
    false_claim.breaks("exists_next", "a");
    assert_eq!(false_claim.verdict_on(&Forge::new(model, "p").question), Ok(Verdict::Holds));
}

#[test]
fn under_all_states_there_is_no_verdict_without_the_partition() {
    let forge = Forge::with("init a\na {p} -> a", "p", Settings::default().all_states(true));
    let forge = forge.set("p", &[0]);
    assert!(matches!(forge.verdict_on(&forge.question), Ok(Verdict::Unknown(_))));
    let forge = forge.concluding(&[Holds, Partition]);
    assert_eq!(forge.verdict_on(&forge.question), Ok(Verdict::Holds));
}

#[test]
fn of_two_weights_for_one_place_the_last_counts() {
    let prove = |weights: &[(u32, i64)]| {
        let linear = Linear { weights: weights.to_vec(), factors: vec![(1, 1)], siphon: vec![2] };
        Forge::new(SHUTTLE, "a <= 1").lemma("a <= 1", None, &[Cases(0), linear])
    };
    prove(&[(0, 5), (1, 1), (0, 1)]).accepted();
    prove(&[(0, 1), (1, 1), (0, 0)]).breaks("linear", "");
}
