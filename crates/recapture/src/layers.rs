//! The test that each module of the crate uses only the layers below it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// From the bottom up. A module may use its own files and any module named before it.
const LAYERS: &str = "words error monitor parallel setting options registry numeric interval \
    analysis study method programme task mcmc inference model definition simulator groups designs \
    analyse plan simulate stratified";

/// The source of every file under `path`, without comments and without tests at its end.
fn sources(path: &Path, found: &mut Vec<(String, String)>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            sources(&entry.unwrap().path(), found);
        }
    } else if path.extension().is_some_and(|kind| kind == "rs") && !is_for_tests(path) {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("\nmod tests {").next().unwrap().lines();
        let code: Vec<&str> = code.filter(|line| !line.trim().starts_with("//")).collect();
        found.push((path.display().to_string(), code.join("\n")));
    }
}

fn is_for_tests(path: &Path) -> bool {
    path.ends_with("tests.rs") || path.ends_with("testing.rs")
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The names that follow `prefix`, alone or as the first parts of a list in braces.
fn named_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let first = |text: &'a str| text.trim().split(|x| !is_in_name(x)).next().unwrap();
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split('}').next().unwrap().split(',').map(first)),
            None => names.push(first(rest)),
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// The module that each name at the crate's root comes from.
fn homes(root: &str) -> BTreeMap<&str, &'static str> {
    let mut homes = BTreeMap::new();
    for module in LAYERS.split(' ') {
        homes.insert(module, module);
        for line in root.split(&format!("\npub use {module}::")).skip(1) {
            let names = line.split(';').next().unwrap().split(|x| !is_in_name(x));
            homes.extend(names.map(|name| (name, module)));
        }
    }
    homes
}

#[test]
fn each_module_uses_only_the_layers_below_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(folder.join("lib.rs")).unwrap();
    let homes = homes(&root);
    let rank = |module: &str| LAYERS.split(' ').position(|layer| layer == module);
    let mut faults = Vec::new();
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "layers"].contains(&module) {
            continue;
        }
        assert!(rank(module).is_some(), "{module} has no place in LAYERS");
        let mut files = Vec::new();
        sources(&path, &mut files);
        for (file, code) in &files {
            for name in named_after("crate::", code) {
                if homes.get(name).is_none_or(|home| rank(home) > rank(module)) {
                    faults.push(format!("{file} uses {name}"));
                }
            }
            if module != "parallel" && (code.contains("rayon") || code.contains("std::thread")) {
                faults.push(format!("{file} uses threads"));
            }
            // `impl Design` in `designs` reaches the registry, which lower layers are handed instead.
            if rank(module) < rank("designs") && code.contains(".definition()") {
                faults.push(format!("{file} looks up a design"));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_design_uses_only_designs_that_do_not_use_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/designs");
    let mut uses: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for design in crate::Design::ALL {
        let mut files = Vec::new();
        sources(&folder.join(design.name()), &mut files);
        let names = (files.iter()).flat_map(|(_, code)| named_after("crate::designs::", code));
        let others = names.filter(|name| *name != design.name());
        uses.insert(design.name(), others.map(str::to_owned).collect());
    }
    // Designs that use none of those left can go, and in a circle none can.
    loop {
        let left: Vec<&str> = uses.keys().copied().collect();
        uses.retain(|_, used| used.iter().any(|name| left.contains(&name.as_str())));
        if uses.len() == left.len() {
            break;
        }
    }
    assert_eq!(uses, BTreeMap::new());
}
