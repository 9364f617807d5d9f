//! Random studies in every layout, and arbitrary bytes in every reader.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use recapture_io::{Example, Input, run};

use super::containers::{ods, ods_rows, xlsx};
use super::study::{Study, counts, digits};
use crate::support::{request, seeded};

/// The study as a table in each layout.
fn layouts(study: &Study) -> Vec<String> {
    let date = |at: usize| jiff::civil::date(2023, 12, 13) + jiff::Span::new().days(3 * at as i64);
    let yes = |yes: bool| if yes { "Y" } else { "N" };
    let fate = |tag, at| ["released", "dead"][usize::from(study.is_lost(tag, at))];
    let nights: Vec<String> = (1..=study.occasions())
        .map(|at| format!("night {at}"))
        .collect();
    let nights = nights.join(",");
    let samples = |header: &str, row: &dyn Fn(usize, [usize; 3]) -> String| {
        let rows = study.counts().into_iter().enumerate();
        let rows: String = rows.map(|(at, counts)| row(at, counts) + "\n").collect();
        format!("{header}\n{rows}")
    };
    let released = |at| {
        let is_released = |&(tag, when): &(usize, usize)| when == at && !study.is_lost(tag, at);
        study.captures().filter(is_released).count()
    };
    vec![
        study.table("id,ch,freq", |tag, history, freq| {
            format!("{tag},{},{freq}", digits(history, ""))
        }),
        study.table(&format!("{nights},freq"), |_, history, freq| {
            format!("{},{freq}", digits(history, ","))
        }),
        study.table(&format!("Animal,{nights},Died"), |tag, history, freq| {
            let ticks = digits(history, ",").replace('1', "x").replace('0', "");
            format!("V{tag},{ticks},{}", yes(freq < 0))
        }),
        study.log("id,occasion,dead", |tag, at| {
            format!("{tag},{},{}", at + 1, u8::from(study.is_lost(tag, at)))
        }),
        study.log("Date,PIT tag,Fate", |tag, at| {
            format!("{},3D9.00{tag},{}", date(at), fate(tag, at))
        }),
        study.log("Survey date,Recap,Mortality", |tag, at| {
            let (recaptured, lost) = (study.is_recapture(tag, at), study.is_lost(tag, at));
            format!(
                "{},{},{}",
                date(at).strftime("%d/%m/%Y"),
                yes(recaptured),
                yes(lost)
            )
        }),
        samples("t,Ct,Rt,Mt", &|at, [caught, recaptured, marked]| {
            format!("{},{caught},{recaptured},{marked}", at + 1)
        }),
        samples("sample,caught,recaptured,released", &|at,
                                                       [
            caught,
            recaptured,
            _,
        ]| {
            format!("{},{caught},{recaptured},{}", at + 1, released(at))
        }),
    ]
}

/// Cells from which a table can be drawn that gets past the first checks.
const CELLS: &str = "0 1 1 2 7 40 -1 1.5 1e12 9999999999999 0110 11 x N NA Total dead recap A \
    2024-05-01 31/12/24 Jul-74 9.82E+14 first é examined   ";
const NAMES: &str = "caught recaptured marked released new dead n m R M ch freq id tag date year \
    month day occasion session status sex site t1 t2 t3 pass effort pass1 pass2 list times_caught \
    animals count total ";

fn random_table() -> impl Strategy<Value = Vec<u8>> {
    let words = |words: &'static str| select(words.split(' ').collect::<Vec<_>>());
    let column = (
        words(NAMES),
        vec(words(CELLS), 1..4),
        vec(any::<Index>(), 8),
    );
    (vec(column, 1..6), 0..9usize).prop_map(|(columns, height)| {
        let line = |row: usize| {
            let cells = columns.iter().map(|(name, values, picks)| match row {
                0 => *name,
                _ => *picks[row - 1].get(values),
            });
            cells.collect::<Vec<_>>().join(",") + "\n"
        };
        (0..=height).map(line).collect::<String>().into_bytes()
    })
}

/// A good file of any kind, with some bytes changed and perhaps its end cut off.
fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let table = "tag,date\nA,2024-05-01\nB,2024-05-01\nA,2024-05-02\n";
    let mut files = vec![
        xlsx(&[("Log", table)]),
        ods(&ods_rows(table)),
        include_bytes!("series.xls").to_vec(),
        b"/* --groups A,B */\n110 1 0;\n/* b */ 011 -2 3;\n".to_vec(),
        b"  C   R\n 34   0\n 41   4\n".to_vec(),
        table.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    files.extend(
        Example::ALL
            .iter()
            .map(|of| of.csv.bytes().take(400).collect()),
    );
    let byte = prop_oneof![any::<u8>(), select(&b"01,;\"\n\t -./*"[..])];
    let changes = vec((any::<Index>(), byte), 0..6);
    (select(files), changes, any::<Option<Index>>()).prop_map(|(mut file, changes, end)| {
        file.push(b'\n');
        for (place, byte) in changes {
            *place.get_mut(&mut file) = byte;
        }
        file.truncate(end.map_or(usize::MAX, |end| end.index(2 * file.len())));
        file
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_study_reads_back_from_every_layout(
        study in Study::random(),
        separator in select(&[",", ";", "\t"][..]),
        end in select(&["\n", "\r\n", "\r"][..]),
        title in select(&["", "Mill Pond survey\n\n"][..]),
        note in select(&["", "\nCounted by the class of 2024\n"][..]),
    ) {
        for table in layouts(&study) {
            let file = format!("{title}{table}{note}").replace(',', separator).replace('\n', end);
            prop_assert_eq!(counts("", &file), study.counts(), "{}", file);
        }
        let inp = study.table("/* voles */", |_, history, freq| {
            format!("{} {freq};", digits(history, ""))
        });
        prop_assert_eq!(counts("", inp), study.counts());
        prop_assert_eq!(counts("", xlsx(&[("Log", &layouts(&study)[4])])), study.counts());
    }

    #[test]
    fn the_order_of_a_logs_rows_changes_nothing(
        study in Study::random(),
        keys in vec(any::<u32>(), 97),
    ) {
        for log in &layouts(&study)[3..6] {
            let mut lines: Vec<(&u32, &str)> = keys.iter().cycle().zip(log.lines()).collect();
            lines[1..].sort_unstable();
            let file: String = lines.iter().map(|(_, line)| format!("{line}\n")).collect();
            prop_assert_eq!(counts("", &file), study.counts(), "{}", file);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_bytes_make_a_reader_panic(
        bytes in prop_oneof![1 => vec(any::<u8>(), 0..200), 3 => damaged_file(), 6 => random_table()],
        name in select(&["study.csv", "study.csv", "study.csv", "study.inp"][..]),
        to in select(&["series", "series --by #1", "histories", "wide", "inp --by #2"][..]),
    ) {
        let request = request(&format!("convert --to {to}")).input(Input::bytes(name, bytes));
        if let Err(error) = run(&request) {
            prop_assert_eq!(error.file().map(|file| &file[..9]), Some(name), "{}", error);
            prop_assert!(error.remedy().is_some(), "{}", error);
        }
    }
}
