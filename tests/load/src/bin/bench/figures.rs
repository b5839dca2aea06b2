//! What a measurement reports.

use serde_json::Value;

/// Each figure's name and value, in the order in which they are printed.
pub type Figures = Vec<(&'static str, Value)>;

/// The value of a figure, with this many decimals.
pub fn rounded(value: f64, decimals: i32) -> Value {
    let scale = 10_f64.powi(decimals);
    ((value * scale).round() / scale).into()
}
