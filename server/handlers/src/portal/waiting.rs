//! What the pages share that wait for a phone, through `watch.js`.

/// The stage that a waiting page shows, if its query names one.
pub fn shown_stage(query: Option<&str>) -> Option<&str> {
    query?.strip_prefix("shown=")
}
