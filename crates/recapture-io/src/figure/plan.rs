//! The figures of a plan.

use recapture::plan::Plan;
use recapture::words;

use super::axis::Axis;
use super::canvas::{BLUE, GREY, Pen};
use super::chart::{Chart, Mark, Plot};
use super::{Figure, points};
use crate::write::view::capitalised;

pub(super) fn figures(plan: &Plan) -> Vec<Figure> {
    let figures = [
        Figure::new(
            "precision",
            "The precision that each effort buys: how near the truth the estimate can be expected to fall.",
            curve(plan, "precision", "effort", &plan.effort_unit, plan.effort),
        ),
        Figure::new(
            "guess",
            "The precision of the planned study if the population is not as guessed.",
            curve(
                plan,
                "guess",
                "population",
                "true population",
                plan.population as f64,
            ),
        ),
    ];
    figures.into_iter().flatten().collect()
}

/// Precision against another column of `table`, in which the planned study is at `planned`.
fn curve(
    plan: &Plan,
    table: &str,
    column: &str,
    title: &str,
    planned: f64,
) -> Option<super::Panel> {
    let mut curve = points(plan.table(table)?, column, "precision");
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    curve.first()?;
    let up = format!("Largest error in {} of studies", words::level(plan.level));
    let across = Axis::new(capitalised(title)).whole().log_if_wide();
    let mut plot = Plot::new(across, Axis::new(up).percent().including([0.0]));
    if let Some(wanted) = plan.wanted_precision {
        let key = format!("wanted: ±{}", words::percent(wanted));
        plot = plot.with(key, Pen::dashed(GREY), Mark::Horizontal(wanted));
    }
    let study = plan.precision.map(|precision| (planned, precision));
    let plot = plot.with("", Pen::new(BLUE), Mark::Line(curve)).with(
        "planned study",
        Pen::series(1),
        Mark::Points(Vec::from_iter(study)),
    );
    Some((String::new(), plot.boxed()))
}
