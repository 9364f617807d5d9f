//! Writing HTML. Every text passes through `escaped` here, and no other file writes markup.

use std::collections::BTreeSet;
use std::fmt::Write;

use recapture::words;

use crate::figure::{Figure, WIDTH, escaped};
use crate::write::grid::Grid;
use crate::write::view::Block;

/// The most rows and columns of one table. The workbook has them all.
const MAX_ROWS: usize = 1000;
const MAX_COLUMNS: usize = 40;

/// Where a document is read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Paper,
    /// Inside the page, with figures of this width and the lesser sections folded.
    Screen(f64),
}

pub(super) struct Document {
    pub title: String,
    pub html: String,
    /// The letters in its figures.
    pub letters: BTreeSet<char>,
    pub medium: Medium,
    /// The rank of the next heading.
    depth: usize,
    figures: usize,
}

impl Document {
    pub fn new(medium: Medium) -> Self {
        Self {
            title: String::new(),
            html: String::new(),
            letters: BTreeSet::new(),
            medium,
            depth: if medium == Medium::Paper { 1 } else { 2 },
            figures: 0,
        }
    }

    /// An element that holds `text`. Its `tag` may go on with attributes.
    fn element(&mut self, tag: &str, text: &str) {
        let name = tag.split(' ').next().unwrap_or(tag);
        let _ = writeln!(self.html, "<{tag}>{}</{name}>", escaped(text));
    }

    fn within(&mut self, tag: &str, write: impl FnOnce(&mut Self)) {
        let _ = writeln!(self.html, "<{tag}>");
        write(self);
        let _ = writeln!(self.html, "</{}>", tag.split(' ').next().unwrap_or(tag));
    }

    fn heading(&mut self, text: &str) {
        self.element(&format!("h{}", self.depth.min(6)), text);
    }

    /// The title, and a line under it.
    pub fn begin(&mut self, title: &str, subtitle: &str) {
        self.title = title.to_owned();
        self.within("header", |header| {
            header.heading(title);
            header.paragraph(subtitle);
        });
        self.depth += 1;
    }

    pub fn section(&mut self, title: &str, write: impl FnOnce(&mut Self)) {
        self.within("section", |section| {
            section.heading(title);
            section.deeper(write);
        });
    }

    /// A section that starts folded on a screen.
    pub fn lesser_section(&mut self, title: &str, write: impl FnOnce(&mut Self)) {
        if self.medium == Medium::Paper {
            return self.section(title, write);
        }
        self.within("details", |section| {
            section.element("summary", title);
            section.deeper(write);
        });
    }

    fn deeper(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    pub fn paragraph(&mut self, text: &str) {
        self.element("p", text);
    }

    pub fn code(&mut self, text: &str) {
        let lines: Vec<String> = text.lines().map(escaped).collect();
        let _ = writeln!(self.html, "<pre>{}</pre>", lines.join("\n"));
    }

    pub fn list(&mut self, items: &[impl AsRef<str>]) {
        self.within("ul", |list| {
            items
                .iter()
                .for_each(|item| list.element("li", item.as_ref()));
        });
    }

    /// The headline, and the same in plain words.
    pub fn answer(&mut self, lines: &[String], sentences: &[String]) {
        self.within("div class=\"answer\"", |answer| {
            lines
                .iter()
                .for_each(|line| answer.element("p class=\"headline\"", line));
            sentences
                .iter()
                .for_each(|sentence| answer.paragraph(sentence));
        });
    }

    pub fn block(&mut self, block: &Block) {
        match block {
            _ if block.is_empty() => {}
            Block::Answer(lines) => self.answer(lines, &[]),
            Block::Table(None, grid) => self.table(grid),
            Block::Table(Some(title), grid) => self.section(title, |section| section.table(grid)),
            Block::List(title @ "Warnings", lines) => {
                self.within("div class=\"warnings\"", |part| {
                    part.heading(title);
                    part.list(lines);
                })
            }
            Block::List(title, lines) => self.section(title, |section| section.list(lines)),
        }
    }

    pub fn table(&mut self, grid: &Grid) {
        let row = |cells: &[String], tag: &str| {
            let cells = cells.iter().zip(&grid.numeric).take(MAX_COLUMNS);
            let cells = cells.map(|(text, &is_number)| {
                let class = match text.chars().count() {
                    _ if is_number => " class=\"number\"",
                    25.. => " class=\"long\"",
                    _ => "",
                };
                format!("<{tag}{class}>{}</{tag}>", escaped(text))
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let body: String = grid
            .rows
            .iter()
            .take(MAX_ROWS)
            .map(|cells| row(cells, "td"))
            .collect();
        let _ = writeln!(
            self.html,
            "<div class=\"table\"><table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody></table></div>",
            row(&grid.header, "th")
        );
        self.left_out(grid.rows.len(), MAX_ROWS, "row");
        self.left_out(grid.header.len(), MAX_COLUMNS, "column");
    }

    /// Says so if there are more of something than are shown.
    pub fn left_out(&mut self, count: usize, shown: usize, noun: &str) {
        if count > shown {
            let (shown, all) = (
                words::count(shown as u64),
                words::counted(count as u64, noun),
            );
            let note = format!(
                "Only the first {shown} of {all} are shown. The workbook (.xlsx) has them all."
            );
            self.element("p class=\"note\"", &note);
        }
    }

    pub fn figures<'a>(&mut self, figures: impl IntoIterator<Item = &'a Figure>) {
        let width = match self.medium {
            Medium::Paper => WIDTH,
            Medium::Screen(width) => width,
        };
        for figure in figures {
            self.figures += 1;
            self.within(&format!("figure data-name=\"{}\"", figure.name), |part| {
                for mut row in figure.rows(width) {
                    part.html += &row.svg(figure.caption, "");
                    part.letters.append(&mut row.letters);
                }
                part.element(
                    "figcaption",
                    &format!("Figure {}. {}", part.figures, figure.caption),
                );
            });
        }
    }
}
