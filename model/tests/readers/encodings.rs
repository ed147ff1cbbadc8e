//! Files as people save them give the same model as clean ones.

use certl_model::{Format, Model, Source};

use crate::graphs::outline;

const CLEAN: &str =
    "# café\ninit zürich\nzürich {prêt} -> b\nb {} -> zürich\nspec AG (\"prêt\" -> AX !prêt)\n";

fn read(bytes: Vec<u8>) -> Result<(String, String), String> {
    let model = Source::decode("m", bytes).and_then(|source| Model::parse(&source, Format::Kripke));
    model
        .map(|model| (outline(&model), model.properties()[0].text.clone()))
        .map_err(|error| error.to_string())
}

#[test]
fn encodings_line_ends_and_pasted_symbols_change_nothing() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let latin1: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    let mut windows = latin1.clone();
    windows
        .iter_mut()
        .filter(|byte| **byte == b'"')
        .zip([0x93, 0x94])
        .for_each(|(byte, quote)| *byte = quote);
    let edits = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \n\n"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("->", "→"),
        ("->", "–>"),
        ("\"prêt\"", "“prêt”"),
    ];
    let mut variants: Vec<Vec<u8>> =
        edits.map(|(from, to)| CLEAN.replace(from, to).into_bytes()).into();
    variants.extend([
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
    ]);
    variants.extend([
        marked.into_bytes(),
        latin1,
        windows,
        CLEAN.trim_end().into(),
        format!("{CLEAN}\u{1a}").into(),
    ]);
    let clean = read(CLEAN.into()).unwrap();
    for (index, bytes) in variants.into_iter().enumerate() {
        assert_eq!(read(bytes), Ok(clean.clone()), "variant {index}");
    }
}

#[test]
fn what_cannot_be_decoded_for_sure_is_refused() {
    let table: [(&[u8], &str); 4] = [
        (b"init \xc3\xa9\r\n\xe9 {}\n", "line 2 is not UTF-8, though other parts of the file are"),
        (b"\xff\xfe\0\0i\0\0\0", "UTF-32"),
        (b"\xff\xfei\0n", "not valid UTF-16"),
        (b"init a\na\0", "m:2:2: a NUL byte"),
    ];
    table.into_iter().for_each(|(bytes, words)| {
        assert!(read(bytes.into()).unwrap_err().contains(words), "{words}")
    });
}

#[test]
fn a_comment_may_be_in_any_code_page_and_other_guesses_are_recorded() {
    let gbk = b"# \xd7\xb4\xcc\xac\xbb\xfa\n";
    let guess = |bytes: &[u8]| Source::decode("m", bytes.into()).unwrap().input().legacy_line;
    assert_eq!(read([gbk, CLEAN.as_bytes()].concat()), read(CLEAN.into()));
    assert_eq!(guess(&[gbk, CLEAN.as_bytes()].concat()), None);
    assert_eq!(guess(b"MODULE main -- \xd7\xb4\xcc\xac"), None);
    assert_eq!(guess(b"# \xe9\r\ninit \"#\xe9\"\r\n\xe9"), Some(2));
}
