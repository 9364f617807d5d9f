//! What the statistics are told of each group.

use recapture::interface::{Dimension, Weights};
use recapture::{Group, Result};

use super::unit_in;
use crate::{Input, Request, read};

const FISH: &str = "site,year,pass,species,weight
B,2024,1,trout,10
B,2024,1,trout,
B,2024,2,trout,20
A,2023,1,eel,5
";
const VISITS: &str = "site,year,river,width,Length (m)\nB,2024,Usk,4.5,100\nA,2023,Wye,3,80\n";

fn groups(command: &str, file: &str, options: &[(&str, &str)]) -> Result<Vec<Group>> {
    let mut request = Request::new(command).input(Input::bytes("fish.csv", file));
    for &(name, value) in options {
        request = match name {
            "join" => request.input_as(name, Input::bytes("visits.csv", value)),
            _ => request.set(name, value),
        };
    }
    let reading = read::recognise(&request, command.parse().ok())?.read()?;
    Ok(reading.groups)
}

#[test]
fn every_group_has_its_keys_and_then_the_other_columns_named() {
    let options = [
        ("join", VISITS),
        ("by", "site,year,species"),
        ("total-by", "river,year"),
        ("p", "~species + log(width) + pass"),
        ("area", "Length (m)"),
        ("weight", "weight"),
    ];
    let groups = groups("removal", FISH, &options).unwrap();
    let names = Vec::from_iter(groups.iter().filter_map(|group| group.name.as_deref()));
    let visits = ["A / 2023", "B / 2024"];
    let wanted = visits.map(|visit| ["eel", "trout"].map(|of| format!("{visit} / {of}")));
    assert_eq!(names, wanted.concat());
    let uncaught = &groups[2];
    let traits = uncaught.traits.iter();
    assert_eq!(
        Vec::from_iter(traits.map(|of| (&*of.name, &*of.value, of.number, of.rank, of.key))),
        [
            ("site", "B", None, 1, Some(Dimension::Place)),
            ("year", "2024", Some(2024.0), 1, Some(Dimension::Time)),
            ("species", "eel", None, 0, Some(Dimension::Class)),
            ("river", "Usk", None, 0, None),
            ("width", "4.5", Some(4.5), 1, None),
        ]
    );
    assert_eq!(
        (uncaught.area, uncaught.area_unit),
        (Some(100.0), unit_in("m"))
    );
    assert_eq!(uncaught.weights, Some(Weights::default()));
    let weights = groups[3].weights.unwrap();
    assert_eq!(
        (weights.count, weights.sum, weights.squares),
        (2.0, 30.0, 500.0)
    );
}

#[test]
fn a_column_that_varies_within_a_group_is_refused_by_its_row() {
    let options = [
        ("by", "site,species"),
        ("weight", "weight"),
        ("total-by", "pass"),
    ];
    let error = groups("removal", FISH, &options).unwrap_err();
    assert_eq!((error.row(), error.column()), (Some(4), Some("pass")));
}

#[test]
fn a_tagged_animal_is_weighed_once_and_the_species_that_the_reader_parts_are_a_key() {
    let log = "tag,occasion,species,mass\na1,2,vole,99\na1,1,vole,20\nb2,1,vole,\nb2,2,vole,30\n\
               c3,1,shrew,8\nc3,2,shrew,9\n";
    let groups = groups("closed", log, &[("weight", "mass")]).unwrap();
    let voles = &groups[1];
    assert_eq!(&*voles.traits[0].value, "vole");
    assert_eq!(voles.traits[0].key, Some(Dimension::Class));
    assert_eq!(
        voles.weights.map(|of| (of.count, of.sum)),
        Some((2.0, 50.0))
    );
}

#[test]
fn the_weight_of_several_fish_must_say_whether_it_is_of_each() {
    let mean = |header: &str| {
        let file = format!("pass,caught,{header}\n1,4,20\n2,1,10\n");
        let weights = groups("removal", &file, &[("weight", header)]).ok()?[0].weights?;
        Some(weights.sum / weights.count)
    };
    let means = ["total_weight", "mean_weight", "weight"].map(mean);
    assert_eq!(means, [Some(6.0), Some(18.0), None]);
}

#[test]
fn a_header_gives_its_unit() {
    for (header, unit) in [
        ("area_ha", Some("ha")),
        ("Length (m)", Some("m")),
        ("metres", Some("m")),
        ("Wetted area [m^2]", Some("m²")),
        ("Area (sq km)", Some("km²")),
        ("Area (100 m2)", None),
        ("population", None),
    ] {
        let found = unit_in(header).map(|unit| unit.to_string());
        assert_eq!(found.as_deref(), unit, "{header}");
    }
}
