//! What every design in the registry must have, beyond what its type asks for.

use super::REGISTRY;
use crate::definition::vocabulary;
use crate::setting::{Kind, Unset};
use crate::{Design, Options, simulate};

#[test]
fn each_line_leads_to_its_own_design() {
    let designs: Vec<Design> = REGISTRY.iter().map(|line| line.design).collect();
    assert_eq!(designs, Design::ALL);
}

#[test]
fn no_part_of_a_design_is_empty() {
    for line in REGISTRY {
        let methods = (line.methods)();
        let parts = [
            ("assumptions", line.assumptions.len()),
            ("references", line.references.len()),
            (
                "default method",
                methods.iter().filter(|one| one.by_default).count(),
            ),
            ("examples", line.interface.examples.len()),
            ("calls", line.interface.calls.len()),
            ("keys", line.generator.keys.len()),
            ("coverage cases", (line.generator.coverage)().len()),
        ];
        for (part, count) in parts {
            assert!(count > 0, "{} has no {part}", line.design);
        }
        let is_file = |role: &crate::Setting| role.kind == Kind::File;
        assert!(line.interface.inputs.iter().all(is_file), "{}", line.design);
    }
}

#[test]
fn a_default_value_passes_its_own_check() {
    for line in REGISTRY {
        for setting in line.all_settings() {
            if let Unset::Value(value) = setting.default {
                let task = line.task(&Options::new().set(setting.name, value));
                assert_eq!(task.err(), None, "{} --{}", line.design, setting.name);
            }
        }
    }
}

/// The scenario that a form starts with.
fn suggested(design: Design) -> Options {
    let start = Options::new().set("design", design);
    (simulate::settings_of(design).iter()).fold(start, |options, key| match key.default {
        Unset::Suggested(value) => options.set(key.name, value),
        _ => options,
    })
}

#[test]
fn a_simulated_study_is_analysed_and_stressed_with_no_options() {
    for &design in Design::ALL {
        let study = simulate::study(&suggested(design)).unwrap();
        let options = Options::new().set("stress", true).set("replicates", 2);
        let outcome = &crate::analyse(design, &study, &options).unwrap().results[0];
        let lines = outcome.table("stress").map_or(0, |table| table.rows.len());
        assert!(
            lines > 1,
            "{design} breaks no assumption: {:?}",
            outcome.notes
        );
    }
}

#[test]
fn a_former_name_is_the_same_key() {
    let mut count = 0;
    for line in REGISTRY {
        for key in line.generator.keys {
            for alias in key.aliases {
                let study = |name| simulate::study(&suggested(line.design).set(name, 0.3)).unwrap();
                assert_eq!(study(alias), study(key.name), "{} --{alias}", line.design);
                assert_ne!(Ok(study(alias)), simulate::study(&suggested(line.design)));
                assert!(vocabulary::ALL.iter().any(|shared| shared.name == key.name));
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn results_record_a_key_by_the_name_given() {
    let values = |options: Options| {
        let options = options.set("design", "closed").set("method", "m0");
        let simulation = simulate::simulate(&options.set("replicates", 1))?;
        Ok::<_, crate::Error>(simulation.results[0].values.clone())
    };
    let by_default = values(Options::new()).unwrap();
    assert!(by_default.contains_key("lost_tags") && !by_default.contains_key("tag_loss"));
    let shared = values(Options::new().set("tag-loss", 0.1)).unwrap();
    assert!(shared.contains_key("tag_loss") && !shared.contains_key("lost_tags"));
    let twice = values(Options::new().set("tag-loss", 0.1).set("lost-tags", 0.2));
    let message = "lost_tags is another name for tag_loss";
    assert_eq!(twice.unwrap_err().message(), message);
}

#[test]
fn a_key_that_only_one_design_had_still_names_it() {
    for (key, design) in [
        ("departures", Design::Closed),
        ("emigration", Design::Removal),
    ] {
        let options = Options::new().set(key, 0.1).set("replicates", 1);
        assert_eq!(
            simulate::simulate(&options).unwrap().results[0].design,
            design
        );
    }
}
