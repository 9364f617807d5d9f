//! Overlapping lists, from files to results.

use recapture::{Analysis, Cell, Outcome, Result, Status};
use recapture_io::{Example, Format, Input, Response, run};

use crate::support::{analysis, refusal, rendered, request, respond};

const NAMES: [&str; 3] = ["clinic", "hospital", "police"];

/// 720 people, of whom 270 are unseen. The first two lists have an odds ratio of 3, and the third
/// holds a quarter of every pattern.
const TABLE: &str = "clinic,hospital,police,count
1,0,0,90
0,1,0,90
1,1,0,90
0,0,1,90
1,0,1,30
0,1,1,30
1,1,1,30
";

/// Each person of [`TABLE`]: an identifier that starts with `stem`, and the lists that they are on.
fn people(stem: &str) -> Vec<(String, [bool; 3])> {
    let mut people = Vec::new();
    for line in TABLE.lines().skip(1) {
        let cells: Vec<usize> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        for _ in 0..cells[3] {
            let id = format!("{stem}{:03}", people.len());
            people.push((id, [0, 1, 2].map(|list| cells[list] == 1)));
        }
    }
    people
}

fn wide(stem: &str) -> String {
    let row = |(id, on): (String, [bool; 3])| {
        let [a, b, c] = on.map(u8::from);
        format!("{id},{a},{b},{c}\n")
    };
    let rows: String = people(stem).into_iter().map(row).collect();
    format!("id,{}\n{rows}", NAMES.join(","))
}

fn on_list(stem: &str, list: usize) -> impl Iterator<Item = String> {
    let people = people(stem).into_iter();
    people.filter(move |(_, on)| on[list]).map(|(id, _)| id)
}

fn long(stem: &str) -> String {
    let rows = |list: usize| on_list(stem, list).map(move |id| format!("{id},{}\n", NAMES[list]));
    format!("id,list\n{}", (0..3).flat_map(rows).collect::<String>())
}

/// A file for each list, with `header` above its lines and `ending` after each.
fn files(stem: &str, header: &str, ending: &str) -> [String; 3] {
    [0, 1, 2].map(|list| on_list(stem, list).fold(header.to_owned(), |all, id| all + &id + ending))
}

fn respond_to_files(line: &str, files: [String; 3]) -> Result<Response> {
    let inputs = (NAMES.iter().zip(files))
        .map(|(name, text)| Input::bytes(format!("2024/{name}.csv"), text));
    run(&inputs.fold(request(line), |request, input| request.input(input)))
}

/// `file` with one more column, whose cells `cell` makes from their rows.
fn with_column(file: &str, name: &str, cell: impl Fn(&str) -> String) -> String {
    let (header, rows) = file.split_once('\n').unwrap();
    let rows = rows.lines().map(|row| format!("{row},{}\n", cell(row)));
    format!("{header},{name}\n{}", rows.collect::<String>())
}

fn outcome(line: &str, file: &str) -> Outcome {
    analysis(line, file).results.remove(0)
}

fn size(outcome: &Outcome) -> f64 {
    outcome.population().unwrap().estimate.unwrap()
}

fn warns(outcome: &Outcome, code: &str) -> bool {
    outcome.warnings.iter().any(|warning| warning.code == code)
}

fn column<'a>(outcome: &'a Outcome, table: &str, name: &str) -> Vec<&'a Cell> {
    let table = outcome.table(table).unwrap();
    let place = table.columns.iter().position(|own| own == name).unwrap();
    table.rows.iter().map(|row| &row[place]).collect()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, share: f64) {
    assert!((got / wanted - 1.0).abs() < share, "{got}, not {wanted}");
}

#[test]
fn the_default_finds_the_dependent_pair_and_shows_all_eight_models() {
    let found = outcome("lists", TABLE);
    assert_eq!(found.recommended, "sparse");
    assert_near(size(&found), 720.0, 1e-9);
    let sizes = (found.estimates.iter()).filter(|row| row.quantity == recapture::Quantity::Size);
    let methods: Vec<&str> = sizes.map(|row| &*row.method).collect();
    assert_eq!(
        methods,
        ["sparse", "loglinear", "bayes-average", "loglinear-search"]
    );
    assert_eq!(
        column(&found, "dependence", "lists"),
        [&Cell::from("clinic and hospital")]
    );
    assert_near(
        column(&found, "dependence", "odds_ratio")[0]
            .number()
            .unwrap(),
        3.0,
        1e-9,
    );
    let searched = (found.models.iter()).filter(|fit| fit.method == "loglinear-search");
    assert_eq!(searched.count(), 8);
    assert_eq!(column(&found, "overlaps", "people").len(), 7);
}

#[test]
fn the_four_layouts_give_one_answer_and_estimate_recognises_each() {
    let line = "estimate --replicates 50";
    let wanted = outcome("lists --replicates 50", TABLE).estimates;
    let (repeated, shouted) = (long("p") + "p000,clinic\n", long("p").replacen("p", "P", 9));
    for file in [TABLE, &wide("p"), &long("p"), &repeated, &shouted] {
        assert_eq!(outcome(line, file).estimates, wanted);
    }
    for (header, ending) in [("", "\n"), ("id\n", "\r\n"), ("Patient ID,age\n", ",40\n")] {
        let Ok(Response::Analysis(found)) = respond_to_files(line, files("p", header, ending))
        else {
            panic!("the files headed {header:?} were refused");
        };
        assert_eq!(found.results[0].estimates, wanted);
    }
}

#[test]
fn patterns_may_be_written_in_one_cell() {
    let line = "lists --method loglinear";
    let joined = |row: &str| row.replacen(',', "", 2) + "\n";
    let file =
        "pattern,count\n".to_owned() + &TABLE.lines().skip(1).map(joined).collect::<String>();
    // Such a file gives the lists no names.
    let unnamed = |file: &str| {
        let mut rows = outcome(line, file).estimates;
        rows.iter_mut().for_each(|row| row.at = None);
        rows
    };
    assert_eq!(unnamed(&file), unnamed(TABLE));
    let message = refusal(line, file.replace("\n010", "\n10"));
    assert!(
        message.contains("row 3") && message.contains("leading zeros"),
        "{message}"
    );
}

#[test]
fn a_list_that_holds_everybody_is_questioned() {
    let found = outcome(
        "lists",
        "A,B,C,count\n1,0,0,50\n1,1,0,20\n1,0,1,10\n1,1,1,4\n",
    );
    assert_eq!(found.population().unwrap().status, Status::Boundary);
    assert!(warns(&found, "complete-list"));
}

#[test]
fn a_total_of_each_persons_lists_is_not_taken_for_a_count() {
    let lists = |row: &str| row.matches(",1").count().to_string();
    let file = with_column(&wide("p"), "total", lists);
    let unnamed: String = (file.lines())
        .map(|row| format!("{}\n", row.split_once(',').unwrap().1))
        .collect();
    for file in [file, unnamed] {
        assert_eq!(outcome("lists --method loglinear", &file).seen, Some(450.0));
    }
}

#[test]
fn two_lists_give_petersens_estimate_and_say_what_cannot_be_tested() {
    let found = outcome("lists", "A,B,count\n1,0,60\n0,1,30\n1,1,20\n0,0,0\n");
    assert_near(size(&found), 80.0 * 50.0 / 20.0, 1e-9);
    assert!(warns(&found, "two-lists"));
}

#[test]
fn a_fit_that_diverges_gives_a_reason_and_no_number() {
    let file = "A,B,C,count\n1,0,0,40\n0,1,0,30\n0,0,1,20\n1,1,0,6\n";
    let found = outcome("lists --model A*B", file);
    let row = found.population().unwrap();
    assert_eq!(
        (row.status, row.estimate, row.upper),
        (Status::Unbounded, None, None)
    );
    let sizes = found.models.iter().filter_map(|fit| fit.estimate);
    assert!(sizes.reduce(f64::max).unwrap() < 1e4);
}

#[test]
fn unequal_people_bring_warnings_of_poor_fit_and_disagreement() {
    // 1,000 people whom each list finds one time in ten, and 50 who are on every list.
    let file = "A,B,C,count\n1,0,0,81\n0,1,0,81\n0,0,1,81\n1,1,0,9\n1,0,1,9\n0,1,1,9\n1,1,1,51\n";
    let found = outcome("lists --threshold 0 --replicates 50", file);
    assert!(warns(&found, "poor-fit") && warns(&found, "methods-disagree"));
}

#[test]
fn impossible_counts_are_refused_with_their_row() {
    for (row, quoted) in [("1,0,1,-3", "-3"), ("1,0,1,2.5", "2.5"), ("0,0,0,17", "17")] {
        let message = refusal("lists", format!("{TABLE}{row}\n"));
        assert!(
            message.contains("row 9") && message.contains(quoted),
            "{message}"
        );
    }
    let message = refusal("lists --model clinic*polcie", TABLE);
    assert!(
        message.contains("polcie") && message.contains("police"),
        "{message}"
    );
}

/// One of each pattern with one or two of that many lists, and more of those with one.
fn many_lists(lists: usize) -> String {
    let mut file: String = (0..lists).map(|list| format!("list{list},")).collect();
    file += "count\n";
    for pattern in (1..1u32 << lists).filter(|pattern| pattern.count_ones() < 3) {
        file.extend((0..lists).map(|list| format!("{},", pattern >> list & 1)));
        file += if pattern.is_power_of_two() {
            "50\n"
        } else {
            "1\n"
        };
    }
    file
}

#[test]
fn fifteen_lists_are_analysed_and_sixteen_refused() {
    let line =
        "lists --method sparse,latent-class --interval likelihood --iterations 100 --chains 1";
    let found = outcome(line, &many_lists(15));
    // Odds of 1 to 50 for each list leave 2,500 unseen, and a few more as nobody is on three.
    assert_near(size(&found), 855.0 + 2500.0, 0.2);
    assert_eq!(found.estimates[1].status, Status::Ok);
    assert!(refusal("lists", many_lists(16)).contains("the limit is 15"));
}

#[test]
fn a_search_of_seven_lists_says_that_it_went_stepwise() {
    let found = outcome("lists --method loglinear-search", &many_lists(7));
    assert!(warns(&found, "stepwise-search"));
}

fn by_district(threads: usize) -> Analysis {
    let mut file = format!("district,{}\n", TABLE.lines().next().unwrap());
    for district in 0..200 {
        file.extend((TABLE.lines().skip(1)).map(|row| format!("d{district},{row}\n")));
    }
    file += "lone,1,0,0,12\n";
    let line = format!("lists --by district --method sparse --replicates 40 --threads {threads}");
    analysis(&line, file)
}

#[test]
fn strata_add_up_to_a_total_on_any_number_of_threads() {
    let found = by_district(1);
    assert_eq!(found.results.len(), 201);
    let total = found.total.as_ref().unwrap();
    assert_near(size(total), 200.0 * 720.0, 1e-9);
    assert!(warns(total, "partial-total"));
    assert_eq!(found, by_district(3));
}

/// The total over `count` simulated strata of 300 people, each with three lists.
fn total_of_small_strata(count: usize, scenario: &str, options: &str) -> Outcome {
    let mut file = "district,A,B,C,count\n".to_owned();
    for district in 1..=count {
        let line = format!(
            "simulate --design lists --lists 3 --population 300 --first-replicate {district} --data \
             {scenario}"
        );
        let data = rendered(&run(&request(&line)).unwrap(), Format::Csv);
        file.extend(
            data.lines()
                .skip(1)
                .map(|row| format!("d{district},{row}\n")),
        );
    }
    let line = format!("lists --by district --interval likelihood {options}");
    analysis(&line, file).total.unwrap()
}

fn holds(outcome: &Outcome, truth: f64) -> bool {
    let row = outcome.population().unwrap();
    (row.lower.unwrap()..row.upper.unwrap()).contains(&truth)
}

#[test]
fn the_total_of_small_strata_allows_for_their_running_high() {
    let total = total_of_small_strata(300, "--capture 0.15", "--method loglinear");
    assert!(size(&total) > 1.02 * 90_000.0 && holds(&total, 90_000.0));
    assert!(warns(&total, "small-groups") && !warns(&total, "shared-dependence"));
    let thin = total_of_small_strata(50, "--capture 0.04", "--method sparse");
    assert!(warns(&thin, "unbounded-total"));
}

#[test]
fn a_dependence_that_single_strata_miss_is_found_in_their_total() {
    let scenario = "--capture 0.25 --odds-ratio 2";
    let total = total_of_small_strata(100, scenario, "--method sparse");
    let warning = (total.warnings.iter()).find(|warning| warning.code == "shared-dependence");
    assert!(warning.unwrap().message.contains("\"A*B + C\"") && !holds(&total, 30_000.0));
    let mended = total_of_small_strata(100, scenario, "--method loglinear --model A*B");
    assert!(holds(&mended, 30_000.0) && !warns(&mended, "shared-dependence"));
}

#[test]
fn a_model_that_fits_no_better_is_not_a_disagreement() {
    // All three pairs would give 834, from the two people who are on every list.
    let file = "A,B,C,count\n1,0,0,33\n0,1,0,33\n0,0,1,33\n1,1,0,5\n1,0,1,5\n0,1,1,4\n1,1,1,2\n";
    let found = outcome("lists --replicates 200", file);
    let largest = found.models.iter().filter_map(|fit| fit.estimate);
    assert!(largest.fold(0.0, f64::max) > 2.0 * size(&found));
    assert!(!warns(&found, "methods-disagree"));
}

#[test]
fn every_layout_of_people_can_be_grouped() {
    let line = "lists --by region --method loglinear";
    let twice = |layout: fn(&str) -> String| {
        let south = with_column(&layout("s"), "region", |_| "south".into());
        with_column(&layout("n"), "region", |_| "north".into()) + south.split_once('\n').unwrap().1
    };
    let (north, south) = (
        files("n", "id,region\n", ",north\n"),
        files("s", "", ",south\n"),
    );
    let both = [0, 1, 2].map(|list| format!("{}{}", north[list], south[list]));
    let each = size(&outcome("lists --method loglinear", TABLE));
    let responses = [
        respond(line, twice(wide)),
        respond(line, twice(long)),
        respond_to_files(line, both),
    ];
    for response in responses {
        let Response::Analysis(found) = response.unwrap() else {
            panic!("not an analysis");
        };
        assert_eq!(found.results[1].group.as_deref(), Some("south"));
        assert_near(size(&found.total.unwrap()), 2.0 * each, 1e-9);
    }
}

/// The starts of identifiers that no result could hold by chance: a name, and a number.
const STEMS: [&str; 2] = ["zyxwq", "73191737"];

#[track_caller]
fn assert_private(text: &str, stem: &str) {
    assert!(
        !text.to_lowercase().contains(stem),
        "an identifier is in:\n{text}"
    );
}

#[test]
fn no_result_report_or_warning_repeats_an_identifier() {
    let line = "lists --method all --replicates 20 --iterations 100 --chains 1";
    for stem in STEMS {
        let mut padded = files(stem, "name\n", "\n");
        padded[0] += &format!("{stem}000\n0{stem}001\n");
        let split = with_column(&long(stem), "region", |row| (row.len() % 2).to_string());
        let cases = [
            (
                respond(line, format!("{}{stem}000,0,1,0\n", wide(stem))),
                "repeated-people",
            ),
            (
                respond(line, format!("{}0{stem}000,police\n", long(stem))),
                "near-matches",
            ),
            (
                respond(
                    "lists --by region --replicates 20",
                    split + &format!("{stem}000,police,7\n"),
                ),
                "split-people",
            ),
            (respond_to_files(line, padded), "header-as-person"),
            (
                respond(line, format!("{}{stem}998,{stem}999\n", long(stem))),
                "lone-record",
            ),
        ];
        for (response, warning) in cases {
            let response = response.unwrap();
            assert!(
                rendered(&response, Format::Json).contains(warning),
                "{warning}"
            );
            // Workbooks and pictures are made from the same tables and drawings as these.
            for format in [
                Format::DetailedText,
                Format::Json,
                Format::Csv,
                Format::Html,
                Format::Svg,
            ] {
                assert_private(&rendered(&response, format), stem);
            }
            assert_private(&format!("{:?}", response.tables()), stem);
        }
    }
}

#[test]
fn no_error_repeats_an_identifier() {
    for stem in STEMS {
        let (wide, long) = (wide(stem), long(stem));
        let first_cell = |row: &str| row.split(',').next().unwrap().to_owned();
        let cases = [
            ("", format!("{wide}{stem}999,1,maybe,0\n")),
            ("", format!("{wide}{stem}999,0,0,0\n")),
            ("", format!("{wide}{stem}999,1,0,1,1\n")),
            ("", format!("{wide}1,{stem}999,0,1\n")),
            ("", format!("{wide}{stem}999,1,0,1\n9.8E+14,1,0,0\n")),
            ("", format!("{long},police\n")),
            ("", format!("{long}police,{stem}999\n")),
            (" --by id", wide.clone()),
            (" --by id", long.clone()),
            (" --by id", with_column(&wide, "count", |_| "1".into())),
            (" --by email", with_column(&long, "email", first_cell)),
            (
                " --by patient",
                with_column(&wide.replacen("id", "patient", 1), "count", |_| "1".into()),
            ),
            (" --area id", wide.clone()),
            (" --column id=list,list=id", long.clone()),
            (" --column list=id,clinic", wide.clone()),
        ];
        for command in ["lists", "estimate"] {
            for (options, file) in &cases {
                assert_private(&refusal(&format!("{command}{options}"), file), stem);
            }
        }
        let headless = long.split_once('\n').unwrap().1;
        for (line, file) in [
            ("lists", headless),
            ("lists --by nowhere", headless),
            ("lists", &files(stem, "", "\n")[0]),
        ] {
            assert_private(&refusal(line, file), stem);
        }
        let columns = respond("lists --column id=1,list=2 --method loglinear", headless);
        let text = columns.map_or_else(
            |error| error.to_string(),
            |found| rendered(&found, Format::Text),
        );
        assert_private(&text, stem);
        for (line, header, ending) in [
            ("lists", "", ",40\n"),
            ("lists --by id", "id\n", "\n"),
            ("lists --by region", "id,region\n", ",\n"),
        ] {
            let error = respond_to_files(line, files(stem, header, ending)).unwrap_err();
            assert_private(&error.to_string(), stem);
        }
    }
}

#[test]
fn the_example_is_recognised_and_its_interval_holds_the_truth() {
    let found = outcome("estimate", Example::named("cases").unwrap().csv);
    assert!(holds(&found, 1500.0));
    assert_eq!(
        column(&found, "dependence", "lists"),
        [&Cell::from("hospital and laboratory")]
    );
}

#[test]
fn stress_shows_which_way_each_broken_assumption_moves_the_estimate() {
    let file = "A,B,count\n1,0,600\n0,1,300\n1,1,200\n";
    let found = outcome("lists --stress --replicates 200", file);
    let biases = column(&found, "stress", "relative_bias").into_iter();
    let biases: Vec<f64> = biases.filter_map(Cell::number).collect();
    let [sound, dependent, unequal, unmatched, hidden] = biases[..] else {
        panic!("{biases:?}");
    };
    assert!(sound.abs() < 0.02 && dependent < -0.1 && unequal < -0.1);
    assert_near(1.0 + unmatched, 1.0 / 0.9, 0.02);
    assert_near(1.0 + hidden, 0.9, 0.02);
}

#[test]
fn unequal_people_are_warned_of() {
    let found = |spread: f64| {
        let line =
            format!("simulate --design lists --data --population 3000 --heterogeneity {spread}");
        let Response::Data { text, .. } = run(&request(&line)).unwrap() else {
            panic!("not data");
        };
        warns(&outcome("lists", &text), "unequal-people")
    };
    assert_eq!([found(0.0), found(0.75)], [false, true]);
}

#[test]
fn dependent_lists_bias_independence_but_not_the_stepwise_choice() {
    let line = "simulate --design lists --population 5000 --odds-ratio 4 --method sparse,loglinear \
                --interval likelihood --replicates 200";
    let Response::Simulation(found) = run(&request(line)).unwrap() else {
        panic!("not a simulation");
    };
    let (sparse, independence) = (&found.results[0], &found.results[1]);
    assert!(sparse.relative_bias.unwrap().abs() < 0.01 && sparse.coverage.unwrap() > 0.88);
    assert!(independence.relative_bias.unwrap() < -0.08 && independence.coverage.unwrap() < 0.1);
}
