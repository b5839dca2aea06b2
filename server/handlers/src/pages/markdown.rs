//! An issuer's document as a part of a page.

use pulldown_cmark::{Event, HeadingLevel, Parser, Tag, TagEnd, html};

/// HTML in the document stays text, and pictures give way to their descriptions. The page has its
/// own title, so headings descend from the second level, without a gap.
pub fn to_html(document: &str) -> String {
    let events = Parser::new(document);
    let mut open: Vec<HeadingLevel> = Vec::new();
    let shown = |open: &[HeadingLevel]| (open.len() + 1).try_into().unwrap_or(HeadingLevel::H6);
    let events = events.filter_map(|event| {
        Some(match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => return None,
            Event::Start(Tag::Heading { level, id, classes, attrs }) => {
                open.retain(|&above| above < level);
                open.push(level);
                Event::Start(Tag::Heading { level: shown(&open), id, classes, attrs })
            }
            Event::End(TagEnd::Heading(_)) => Event::End(TagEnd::Heading(shown(&open))),
            other => other,
        })
    });
    let mut page = String::new();
    html::push_html(&mut page, events);
    page
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn headings_fit_under_the_pages_own() {
        let page = to_html("### A\n##### B\n# C\n![a logo](x.png)");
        assert_eq!(page, "<h2>A</h2>\n<h3>B</h3>\n<h2>C</h2>\n<p>a logo</p>\n");
    }

    proptest! {
        #[test]
        fn no_document_brings_markup_of_its_own(text in "(<script>|<b |>|\n|# |!?\\[a\\]\\(|\"|\\)|a|`){0,12}") {
            let page = to_html(&text);
            prop_assert!(["<script", "<b ", "<img", "<h1"].iter().all(|tag| !page.contains(tag)), "{page}");
        }
    }
}
