//! From SVG to PNG.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use recapture::{Error, Result};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};
use rustc_hash::FxHashMap;
use skrifa::{FontRef, MetadataProvider};

use super::font::FONT;

/// Pixels for each of the drawing's units: over 300 an inch at the width of a page.
const MAGNIFICATION: f32 = 3.0;

pub(super) fn png(svg: &str) -> Result<Vec<u8>> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::data(format!("the figure cannot be made into a picture: {cause}"))
            .with_remedy("Write it as .svg instead.")
    };
    let resolvers = Resolvers {
        font: &Fonts::default(),
        ..Resolvers::default()
    };
    let tree =
        Tree::from_str(svg, &Options::default(), &resolvers).map_err(|cause| failed(&cause))?;
    let pixels = |length: f32| (length * MAGNIFICATION).ceil() as u32;
    let mut picture = Pixmap::new(pixels(tree.size().width()), pixels(tree.size().height()))
        .ok_or_else(|| failed(&"it is too large"))?;
    let magnified = Transform::from_scale(MAGNIFICATION, MAGNIFICATION);
    resvg::render(&tree, magnified, &mut picture.as_mut());
    picture.encode_png().map_err(|cause| failed(&cause))
}

/// The built-in font, whose key is 0, and then the computer's own for scripts that it lacks.
#[derive(Default)]
struct Fonts {
    fallbacks: Mutex<FxHashMap<char, Option<FontKey>>>,
}

static INSTALLED: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let folders = [
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/System/Library/Fonts",
        "/Library/Fonts",
        r"C:\Windows\Fonts",
    ];
    let mut files: Vec<PathBuf> = (folders.iter())
        .flat_map(|folder| files_under(Path::new(folder)))
        .collect();
    files.sort();
    files
});

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.flat_map(|entry| match entry.file_type() {
        Ok(kind) if kind.is_dir() => files_under(&entry.path()),
        _ => vec![entry.path()],
    });
    files.collect()
}

impl FontResolver for Fonts {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, letter: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        let has_letter = |key: &FontKey| {
            self.load(*key).is_some_and(|file| {
                FontRef::from_index(file.as_bytes(), 0)
                    .is_ok_and(|font| font.charmap().map(letter).is_some())
            })
        };
        let mut fallbacks = self.fallbacks.lock().ok()?;
        // The font that had the last foreign letter most likely has this one too.
        let likely = fallbacks.values().find_map(|key| *key);
        let installed = (1..=INSTALLED.len() as u64).map(FontKey);
        *(fallbacks.entry(letter))
            .or_insert_with(|| likely.into_iter().chain(installed).find(has_letter))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        match (key.0 as usize).checked_sub(1) {
            None => Some(FontData::new(FONT, 0)),
            Some(index) => Some(FontData::new(fs::read(INSTALLED.get(index)?).ok()?, 0)),
        }
    }
}
