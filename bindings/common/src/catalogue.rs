//! The tables of commands, options, methods and examples, from which the packages give help.

use recapture::{Cell, Design, Table};
use recapture_io::{Command, Example};

use crate::Value;

/// A record of the frames `options`, `methods` and `examples`.
pub fn catalogue() -> Value {
    Value::frames(&[options(), methods(), examples()])
}

fn options() -> Table {
    let mut table = Table::new("options", ["command", "name", "value", "help"]);
    for command in Command::all() {
        for setting in &command.settings {
            let value = match setting.choices {
                [] => setting.value.map(str::to_owned),
                choices => Some(choices.join("|")),
            };
            table.push([
                command.name.into(),
                setting.name.replace('-', "_").into(),
                value.into(),
                setting.help.into(),
            ]);
        }
    }
    table
}

fn methods() -> Table {
    let columns = ["design", "method", "description", "intervals", "citation"];
    let mut table = Table::new("methods", columns);
    for design in Design::ALL {
        for method in design.methods() {
            let kinds: Vec<&str> = method.intervals.iter().map(|kind| kind.name()).collect();
            let cells = [
                design.name(),
                method.name,
                method.description,
                &kinds.join(", "),
                method.citation,
            ];
            table.push(cells.map(Cell::from));
        }
    }
    table
}

fn examples() -> Table {
    let mut table = Table::new("examples", ["name", "command", "by", "description"]);
    for example in Example::ALL {
        table.push([
            example.name.into(),
            example.command.into(),
            example.by.into(),
            example.description.into(),
        ]);
    }
    table
}
