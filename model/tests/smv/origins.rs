//! Line markers, and the C preprocessor.

use certl_model::{Preprocessor, Smv, Source};

fn parse(text: &str) -> Result<Smv, String> {
    Smv::parse(&Source::new("m.smv", text)).map_err(|error| error.to_string())
}

#[test]
fn a_marker_says_where_the_next_line_comes_from() {
    let head = "# 1 \"<built-in>\"\nMODULE main\nVAR n :\n# 20 \"types.h\" 1 3\n0..3;\n";
    let place = |rest: &str| parse(&format!("{head}{rest}")).unwrap_err();
    assert!(place("INIT m").starts_with("types.h:21:6: "));
    assert!(place("# 7 \"a b.smv\" 2\n\nINIT m").starts_with("a b.smv:8:6: "));
    assert!(place("#line 100\nINIT m").starts_with("types.h:100:6: "));
    assert!(place("# 7 \"a.smv\" INIT FALSE").contains("`--pre cpp`"));
    assert!(place("INIT TRUE # 7 \"a.smv\"").contains("`--pre cpp`"));

    let program = parse(&format!("{head}# 7 \"spec.smv\"\n  SPEC n < 4")).unwrap();
    let position = program.properties()[0].position.clone().unwrap();
    assert_eq!((&position.file[..], position.line, position.column), ("spec.smv", 7, 3));
}

#[test]
fn the_preprocessor_expands_macros_and_its_files_are_recorded() {
    if std::process::Command::new("cpp").arg("--version").output().is_err() {
        return eprintln!("skipped: there is no cpp");
    }
    let folder = tempfile::tempdir().unwrap();
    let run = |text: &str| {
        // A shell would take this name apart.
        let path = folder.path().join("-a b;$(c).smv");
        std::fs::write(&path, text).unwrap();
        Preprocessor::Cpp.run(&Source::read(path).unwrap()).map_err(|error| error.to_string())
    };
    std::fs::write(folder.path().join("top.h"), "#define TOP 5\n").unwrap();

    let (source, inputs) = run(
        "#include \"top.h\"\n-- it's fine\nMODULE main VAR linux : 0 .. TOP;\nSPEC linux <= TOP",
    )
    .unwrap();
    let program = Smv::parse(&source).unwrap();
    assert_eq!(program.properties()[0].text, "linux <= 5");
    assert_eq!(program.properties()[0].position.as_ref().unwrap().line, 4);
    let files: Vec<_> =
        inputs.iter().map(|input| input.file.as_ref()?.file_name()?.to_str()).collect();
    assert_eq!(files, [Some("-a b;$(c).smv"), Some("top.h"), None]);
    assert_eq!(inputs[2], *source.input());

    let (faulty, _) = run("#include \"top.h\"\nMODULE main\n\nINIT TOP").unwrap();
    assert!(Smv::parse(&faulty).unwrap_err().to_string().contains("$(c).smv:4:6: type error"));
    let missing = run("\n#include \"none.h\"").unwrap_err();
    assert!(
        missing.contains("`cpp` failed") && missing.contains(":2:") && missing.contains("none.h"),
        "{missing}"
    );
}
