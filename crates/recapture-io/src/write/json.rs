//! Results as JSON, and back.

use recapture::{Error, Result};
use serde_json::Value;

use crate::Response;

/// The newest format that this release reads.
const NEWEST_SCHEMA: u64 = 1;

pub(crate) fn write(response: &Response) -> Result<String> {
    let text = match response {
        Response::Analysis(analysis) => serde_json::to_string_pretty(analysis),
        Response::Simulation(simulation) => serde_json::to_string_pretty(simulation),
        Response::Plan(plan) => serde_json::to_string_pretty(plan),
        Response::Data { text, .. } => serde_json::to_string(text),
    };
    text.map(|text| text + "\n")
        .map_err(|cause| Error::data(format!("JSON failed: {cause}")))
}

pub(crate) fn read(text: &str) -> Result<Response> {
    let not_a_result = |cause: &dyn std::fmt::Display| {
        Error::data(format!("this is not a result of recapture: {cause}"))
            .with_remedy("Results are saved with --output results.json.")
    };
    let value: Value = serde_json::from_str(text).map_err(|cause| not_a_result(&cause))?;
    let schema = value["schema"]
        .as_u64()
        .ok_or_else(|| not_a_result(&"it has no \"schema\""))?;
    if schema > NEWEST_SCHEMA {
        return Err(Error::data(format!(
            "this result is in format {schema}, from a later release"
        ))
        .with_remedy("Install the newest recapture."));
    }
    let response = if value.get("results").is_none() {
        serde_json::from_value(value).map(Response::Plan)
    } else if value.get("replicates").is_some() {
        serde_json::from_value(value).map(Response::Simulation)
    } else {
        serde_json::from_value(value).map(Response::Analysis)
    };
    response.map_err(|cause| not_a_result(&cause))
}
