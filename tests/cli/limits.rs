//! Input beyond the stated limits gets a clear refusal, within 1 GB and 30 s of processor time.

use certl::model::Input;

use crate::{Folder, LAMP, Ran, corpus};

fn capped(folder: &Folder, line: &str) -> Ran {
    folder.shell(&format!("ulimit -c 0 -v 1000000 -t 30; certl {line}"))
}

/// Some contents after the magic number and the version, with the right checksum.
fn sealed(contents: &[u8]) -> Vec<u8> {
    let version = certl::certificate::FORMAT_VERSION.to_le_bytes();
    let bytes = [b"\x89CERTL\r\n", &version[..], contents].concat();
    [&bytes[..], &Input::new("", &bytes).sha256].concat()
}

#[test]
fn a_million_nested_brackets_are_refused_by_each_reader() {
    let nested = |open: &str, core: &str, close: &str| {
        open.repeat(1_000_000) + core + &close.repeat(1_000_000)
    };
    let folder = Folder::with(&[
        ("m.kripke", LAMP),
        ("f", &nested("(", "lit", ")")),
        ("m.smv", &format!("MODULE main VAR x : boolean; INIT {}", nested("(", "x", ")"))),
        ("m.pnml", &format!("<pnml><net>{}</net></pnml>", nested("<page>", "", "</page>"))),
        ("m.json", &format!("{{\"init\": {}}}", nested("[", "", "]"))),
    ]);
    for line in [
        "check m.kripke -f @f",
        "valid @f",
        "normalize @f",
        "classify @f",
        "laws f",
        "info m.smv",
        "info m.pnml",
    ] {
        let ran = capped(&folder, line).expect(2, "nest");
        assert!(ran.err.contains(":1:") && ran.err.len() < 2000, "{line}: {}", ran.err);
    }
    capped(&folder, "info m.json").expect(2, "m.json:1:");
}

#[test]
fn a_long_row_of_operators_needs_no_stack() {
    let folder = Folder::with(&[("m.kripke", LAMP), ("f", &("!".repeat(100_000) + "lit"))]);
    capped(&folder, "check m.kripke -f @f").expect(0, "validated");
}

#[test]
fn sixty_nested_equivalences_stay_small() {
    let nested = (0..60).fold("lit".to_owned(), |inner, _| format!("(EX lit <-> EX {inner})"));
    let folder = Folder::with(&[("m.kripke", LAMP), ("f", &nested)]);
    let ran = capped(&folder, "check m.kripke -f @f --explain --certificate c --report r.html");
    assert!(ran.code < 2 && ran.out.contains("validated"), "{ran:?}");
    assert!(folder.path("c").metadata().unwrap().len() < 20_000);
    capped(&folder, "inspect c").expect(0, "EX");
    capped(&folder, "normalize @f --form nnf").expect(2, "symbols");
}

#[test]
fn a_program_that_expands_without_end_is_refused() {
    let doubling: String =
        (0..60).map(|n| format!("MODULE m{n} VAR a : m{}; b : m{};\n", n + 1, n + 1)).collect();
    for (program, cause) in [
        ("MODULE main VAR a : m;\nMODULE m VAR b : m;", "itself"),
        ("MODULE main VAR a : array 1..2000000000 of boolean;", "expands to over"),
        (&format!("MODULE main VAR a : m0;\n{doubling}MODULE m60"), "expands to over"),
    ] {
        capped(&Folder::with(&[("m.smv", program)]), "check m.smv -f TRUE")
            .expect(2, cause)
            .expect(2, "m.smv:");
    }
}

#[test]
fn xml_entities_are_not_expanded() {
    let entity = |n: usize| format!("<!ENTITY e{} \"{}\">", n + 1, format!("&e{n};").repeat(10));
    let entities: String = (0..12).map(entity).collect();
    let net = format!(
        "<!DOCTYPE pnml [<!ENTITY e0 \"x\">{entities}]><pnml><net><place id=\"&e12;\"/></net></pnml>"
    );
    capped(&Folder::with(&[("m.pnml", &net)]), "check m.pnml -f TRUE").expect(2, "m.pnml");
}

#[test]
fn an_unbounded_net_ends_as_unknown_with_no_limit_given() {
    let (net, spec) = (corpus("nets/producer.pnml"), corpus("nets/producer.ctl"));
    let line = format!(
        "ulimit -c 0 -v 250000; certl check '{net}' --spec '{spec}' --engine explicit --threads 2"
    );
    Folder::with(&[]).shell(&line).expect(3, "memory limit");
}

#[test]
fn a_length_field_of_two_to_the_sixty_is_rejected() {
    let huge = [&[253][..], &(1_u64 << 60).to_le_bytes()].concat();
    let folder = Folder::with(&[("m.kripke", LAMP)]);
    // After a model's hash come a text, and then three lists.
    for empty_fields in 0..4 {
        let contents = [&vec![0; 1 + 32 + empty_fields][..], &huge].concat();
        std::fs::write(folder.path("c"), sealed(&contents)).unwrap();
        capped(&folder, "validate check m.kripke -f lit --certificate c")
            .expect(4, "do not decode");
        capped(&folder, "inspect c").expect(4, "do not decode");
    }
}

#[test]
fn a_certificate_cut_off_at_any_byte_is_rejected() {
    let (folder, question) =
        (Folder::with(&[("m.kripke", LAMP)]), "check m.kripke -f AGAFlit --certificate c");
    folder.certl(question, &[]).expect(0, "");
    let bytes = std::fs::read(folder.path("c")).unwrap();
    let contents = &bytes[12..bytes.len() - 32];
    assert_eq!(sealed(contents), bytes);
    let plain = (0..bytes.len()).map(|length| bytes[..length].to_vec());
    for cut in plain.chain((0..contents.len()).map(|length| sealed(&contents[..length]))) {
        std::fs::write(folder.path("c"), cut).unwrap();
        capped(&folder, &format!("validate {question}")).expect(4, "rejected");
    }
}
