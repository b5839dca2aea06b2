//! A set of units, each with all the units below it.

/// Some units with all that lies below them, by their paths.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Scope(Vec<String>);

impl Scope {
    /// The whole issuer.
    pub fn everywhere() -> Self {
        Self(vec!["/".into()])
    }

    /// The units with these paths.
    pub fn of(paths: impl IntoIterator<Item = String>) -> Self {
        let mut paths: Vec<String> = paths.into_iter().collect();
        paths.sort();
        // A unit below another of them adds nothing.
        paths.dedup_by(|later, earlier| later.starts_with(earlier.as_str()));
        Self(paths)
    }

    /// Whether the unit with this path lies within it.
    pub fn covers(&self, path: &str) -> bool {
        self.0.iter().any(|top| path.starts_with(top))
    }

    /// Whether it has no unit at all.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The paths of its highest units, each between spaces, for `LIKE '% ' || path || ' %'`.
    pub fn paths(&self) -> String {
        format!(" {} ", self.0.join(" "))
    }

    /// Patterns for `path LIKE`, of which a unit within it matches exactly one.
    pub fn patterns(&self) -> Vec<String> {
        self.0.iter().map(|top| format!("{top}%")).collect()
    }
}
