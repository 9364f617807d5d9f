//! The tables of commands, options, methods and examples, from which the packages give help.

use recapture::interface::Bare;
use recapture::{Cell, Design, Table};
use recapture_io::{Command, Example};

use crate::Value;

/// A record of the frames `options`, `methods`, `examples` and `designs`.
pub fn catalogue() -> Value {
    Value::frames(&[options(), methods(), examples(), designs()])
}

fn options() -> Table {
    let mut table = Table::new("options", ["command", "name", "value", "help"]);
    for command in Command::all() {
        for (setting, help) in command.settings.iter().zip(command.help()) {
            let value = match setting.choices {
                [] => setting.value.map(str::to_owned),
                choices => Some(choices.join("|")),
            };
            table.push([
                command.name.into(),
                setting.name.replace('-', "_").into(),
                value.into(),
                help.into(),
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

/// The bare value that stands for each design's study: its `shape`, and the `column` of a vector.
fn designs() -> Table {
    let mut table = Table::new("designs", ["design", "shape", "column"]);
    for design in Design::ALL {
        let (shape, column) = match design.interface().bare {
            Bare::None => ("none", None),
            Bare::Vector(column) => ("vector", Some(column)),
            Bare::Matrix => ("matrix", None),
            Bare::Contingency => ("contingency", None),
        };
        table.push([design.name().into(), shape.into(), column.into()]);
    }
    table
}
