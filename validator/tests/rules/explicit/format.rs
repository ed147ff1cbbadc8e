//! The rule `well_formed`, and the limits on what a certificate can demand.

use certl_certificate::explicit::{Claim, Layer, Members, Numbers};
use certl_certificate::{Bytes, Certificate, Malformed, Statement};
use certl_model::Settings;
use sha2::{Digest, Sha256};

use super::forge::Forge;

fn honest() -> Forge {
    Forge::new("init a\na -> b\nb {q}", "EF q")
        .set("q", &[1])
        .ranked("EF q", &[0, 1], &[1, 0])
        .accepted()
}

#[test]
fn a_file_that_is_cut_off_or_changed_is_refused() {
    let bytes = honest().certificate().to_bytes();
    assert_eq!(Certificate::from_bytes(&bytes), Ok(honest().certificate()));
    for at in 0..bytes.len() {
        assert!(Certificate::from_bytes(&bytes[..at]).is_err());
        let mut changed = bytes.clone();
        changed[at] ^= 1;
        assert!(Certificate::from_bytes(&changed).is_err());
    }
    assert_eq!(
        Certificate::from_bytes(&[&bytes[..8], &[9, 0, 0, 0], &bytes[12..]].concat()),
        Err(Malformed::Version(9))
    );
}

#[test]
fn a_right_checksum_does_not_help_bad_contents() {
    let bytes = honest().certificate().to_bytes();
    let contents = &bytes[..bytes.len() - 32];
    let is_refused = |bytes: &[u8]| {
        matches!(
            Certificate::from_bytes(&[bytes, &Sha256::digest(bytes)].concat()),
            Err(Malformed::Contents(_))
        )
    };
    assert!((12..contents.len()).all(|end| is_refused(&contents[..end])));
    assert!(is_refused(&[contents, &[0]].concat()));
    // A length of 2^60 in place of each byte after the model's hash. None may abort the process.
    let huge = [&[253][..], &(1_u64 << 60).to_le_bytes()].concat();
    let refused = (45..contents.len())
        .filter(|&at| is_refused(&[&contents[..at], &huge, &contents[at + 1..]].concat()));
    assert!(refused.count() > 20);
}

#[test]
fn well_formed() {
    let changed = |change: &dyn Fn(&mut Forge)| {
        let mut forge = honest();
        change(&mut forge);
        forge.breaks("well_formed", "");
    };
    honest().ranked("EF q", &[0, 1], &[1]).breaks("well_formed", "");
    honest().ranked("EF q", &[0, 1], &[1, 0, 0]).breaks("well_formed", "");
    honest().ranked("EF q", &[0, 1], &[1 << 32, 0]).breaks("well_formed", "");
    honest().set("EF q", &[0, 1]).breaks("well_formed", "");
    honest().ranked("q", &[1], &[0]).breaks("well_formed", "");
    honest().set("q", &[1, 2]).breaks("well_formed", "");
    honest().layers("q", Vec::new()).breaks("well_formed", "");
    honest().concluding(&[Statement::Holds, Statement::Fails]).breaks("well_formed", "");
    changed(&|forge| forge.proof.claims[0].layers[0].states = Members::Bitmap(Bytes(vec![0b110])));
    changed(&|forge| {
        forge.proof.claims[0].layers[0].states = Members::Runs(Numbers(Bytes(vec![0x80])))
    });
    changed(&|forge| forge.proof.claims.push(forge.proof.claims[0].clone()));
    changed(&|forge| forge.proof.states.count = u32::MAX);
    changed(&|forge| forge.proof.states.count = 1);
    changed(&|forge| forge.proof.states.widths.0.push(0));
    changed(&|forge| forge.proof.states.widths.0[0] = 0);
    changed(&|forge| forge.proof.states.widths.0[0] = 33);
    Forge::with("init a\na {p} -> a", "G p", Settings::default())
        .set("G p", &[0])
        .breaks("well_formed", "");
}

#[test]
fn limit() {
    let lines: String = (0..70_000).map(|number| format!("{number} {{p}}\n")).collect();
    let mut forge = Forge::new(&format!("init 0\n{lines}"), "p");
    forge.proof.claims =
        vec![Claim { formula: forge.id("p"), layers: vec![Layer::default(); 1 << 20] }];
    forge.breaks("limit", "");
}

#[test]
fn a_rule_is_checked_at_every_state_whichever_thread_has_it() {
    const STATES: u32 = 50_000;
    let lines: String = (0..STATES)
        .map(|n| format!("{n} {{{}}}\n", if n % 16_385 == 16_384 { "" } else { "p" }))
        .collect();
    let forge = Forge::new(&format!("init 0\n{lines}"), "p");
    let bad = [16_384, 32_769, 49_154];
    let claiming = |allowed: &[u32]| {
        forge.clone().set(
            "p",
            &(0..STATES).filter(|n| !bad.contains(n) || allowed.contains(n)).collect::<Vec<_>>(),
        )
    };
    claiming(&[]).accepted();
    (0..3).for_each(|first| _ = claiming(&bad[first..]).breaks("literal", &bad[first].to_string()));
}
