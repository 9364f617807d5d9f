//! The routines that the package's R code calls. `bindings/r/src/init.c` registers them.
//!
//! Each takes `poll`, an R function that is called while the work runs. An interrupt jumps out of
//! it; savvy holds that jump until the work has been cancelled, and `init.c` then resumes it.

#![cfg(feature = "extension")]

#[cfg(panic = "abort")]
compile_error!("a panic must unwind, or it would end the user's R session");

use std::io::Cursor;

use recapture_bindings::{self as jobs, Call, Column, Error, Monitor, Source, Value};
use savvy::{
    FunctionArgs, FunctionSexp, ListSexp, NotAvailableValue, OwnedListSexp, Sexp, StringSexp, savvy,
};

fn reply(
    poll: &FunctionSexp,
    work: impl FnOnce(&Monitor) -> jobs::Result<Value> + Send + 'static,
) -> savvy::Result<Sexp> {
    // Savvy's hook prints through R, which no other thread may call. It puts the old hook back.
    std::panic::set_hook(Box::new(|_| {}));
    object(jobs::watch(work, || {
        poll.call(FunctionArgs::new()).map(drop)
    })?)
}

fn object(value: Value) -> savvy::Result<Sexp> {
    match value {
        Value::Number(number) => object(Value::Numbers(vec![number])),
        Value::Text(text) => object(Value::Texts(vec![text])),
        Value::Bytes(bytes) => bytes.try_into(),
        Value::Numbers(numbers) => {
            let numbers = numbers.iter().map(|number| number.unwrap_or(f64::na()));
            numbers.collect::<Vec<f64>>().try_into()
        }
        Value::Texts(texts) => {
            let texts = texts
                .iter()
                .map(|text| text.as_deref().unwrap_or(<&str>::na()));
            texts.collect::<Vec<&str>>().try_into()
        }
        Value::Record(fields) => {
            let mut list = OwnedListSexp::new(fields.len(), true)?;
            for (index, (name, value)) in fields.into_iter().enumerate() {
                // The name first: it allocates, and the value is unprotected until it is in the list.
                list.set_name(index, &name)?;
                list.set_value(index, object(value)?)?;
            }
            list.into()
        }
    }
}

fn strings(vector: Sexp) -> savvy::Result<Vec<String>> {
    Ok(StringSexp::try_from(vector)?
        .iter()
        .map(str::to_owned)
        .collect())
}

/// A path's value is NULL. A frame's is a list of text columns, in which a factor has `levels`.
fn source((name, value): (&str, Sexp)) -> savvy::Result<Source> {
    if value.is_null() {
        return Ok(Source::Path(name.to_owned()));
    }
    let column = |(name, cells): (&str, Sexp)| {
        let levels = cells.get_attrib("levels")?.map(strings).transpose()?;
        Ok(Column {
            name: name.to_owned(),
            cells: strings(cells)?,
            levels: levels.unwrap_or_default(),
        })
    };
    let columns: savvy::Result<_> = ListSexp::try_from(value)?.iter().map(column).collect();
    Ok(Source::Frame(name.to_owned(), columns?))
}

#[savvy]
fn run(
    poll: FunctionSexp,
    command: &str,
    sources: ListSexp,
    arguments: ListSexp,
) -> savvy::Result<Sexp> {
    let argument = |(name, items): (&str, Sexp)| Ok((name.to_owned(), strings(items)?));
    let call = Call {
        command: command.to_owned(),
        sources: sources.iter().map(source).collect::<savvy::Result<_>>()?,
        arguments: arguments
            .iter()
            .map(argument)
            .collect::<savvy::Result<_>>()?,
    };
    reply(&poll, move |monitor| call.run(monitor))
}

#[savvy]
fn restore(poll: FunctionSexp, json: &str) -> savvy::Result<Sexp> {
    let json = json.to_owned();
    reply(&poll, move |_| jobs::restore(&json))
}

/// A `png` comes back as pixels, since base R cannot read one.
#[savvy]
fn render(
    poll: FunctionSexp,
    json: &str,
    format: &str,
    figure: Option<&str>,
) -> savvy::Result<Sexp> {
    let (json, format, figure) = (
        json.to_owned(),
        format.to_owned(),
        figure.map(str::to_owned),
    );
    reply(&poll, move |_| {
        match jobs::render(&json, &format, figure.as_deref())? {
            Value::Bytes(picture) if format == "png" => {
                pixels(&picture).ok_or_else(|| Error::data("the figure cannot be drawn"))
            }
            other => Ok(other),
        }
    })
}

/// A picture's `width`, `height`, and `rgba` bytes row by row.
fn pixels(picture: &[u8]) -> Option<Value> {
    let mut reader = png::Decoder::new(Cursor::new(picture)).read_info().ok()?;
    let mut rgba = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut rgba).ok()?;
    (frame.color_type == png::ColorType::Rgba).then(|| {
        Value::record([
            ("width", Value::Number(Some(frame.width.into()))),
            ("height", Value::Number(Some(frame.height.into()))),
            ("rgba", Value::Bytes(rgba)),
        ])
    })
}

#[savvy]
fn save(
    poll: FunctionSexp,
    json: &str,
    path: &str,
    sources: StringSexp,
    figure: Option<&str>,
) -> savvy::Result<Sexp> {
    let (json, path, figure) = (json.to_owned(), path.to_owned(), figure.map(str::to_owned));
    let sources: Vec<String> = sources.iter().map(str::to_owned).collect();
    reply(&poll, move |_| {
        jobs::save(&json, &path, figure.as_deref(), &sources)
    })
}

#[savvy]
fn example(poll: FunctionSexp, name: &str) -> savvy::Result<Sexp> {
    let name = name.to_owned();
    reply(&poll, move |_| jobs::example(&name))
}

#[savvy]
fn catalogue(poll: FunctionSexp) -> savvy::Result<Sexp> {
    reply(&poll, |_| Ok(jobs::catalogue()))
}

/// Panics, so that the tests can show that R survives it.
#[savvy]
fn provoke(poll: FunctionSexp) -> savvy::Result<Sexp> {
    reply(&poll, |_| panic!("provoked by a test"))
}
